import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isInstalled } from './processes.js';

export const hasCompiler = isInstalled('cc');

/** Builds idt-stand-in.c for a camera that sees these grey pictures, over and over. */
export function idtStandIn(folder: string, scene, { isColour = false } = {}) {
  const { width, height } = scene[0];
  const at = (name: string) => join(folder, name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(at('scene'), Buffer.concat(scene.map(({ data }) => data)));
  const macros = {
    FOLDER: JSON.stringify(folder),
    WIDTH: width,
    HEIGHT: height,
    COLOUR: +isColour,
  };
  execFileSync('cc', [
    ...['-shared', '-fPIC', '-O2', '-Wall', '-Werror', '-o', at('libXStreamDrv.so')],
    ...Object.entries(macros).map(([name, value]) => `-D${name}=${value}`),
    join(import.meta.dirname, 'idt-stand-in.c'),
  ]);
  return {
    library: at('libXStreamDrv.so'),
    set: (name: string, content = '') => writeFileSync(at(name), content),
    clear: (name: string) => rmSync(at(name)),
    /** Of the last trigger: its grab had the frames from `first` up to `end`. */
    report: () => JSON.parse(readFileSync(at('report'), 'utf8')),
    /** The whole sensor's frame of this number: grey, or red, green and blue. */
    frame(number: number) {
      const grey = Buffer.from(scene[number % scene.length].data);
      grey.writeUInt32LE(number);
      return isColour ? Buffer.from([...grey].flatMap((v) => [v, v >> 1, v >> 2])) : grey;
    },
  };
}
