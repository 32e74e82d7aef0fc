import { linkSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { formatBytes } from '@rima/contracts';
import { writePhantom } from '@rima/phantom';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { isInstalled, launch } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';
import { RIMA } from '../support/server.js';

const at = await scratchFolder();
const CLIP = { frames: 100, width: 96, height: 96, fps: 2000, glottisLength: 56, glottisWidth: 12 };
const PITCHES = [150, 160, 170, 180, 190, 200, 210];
const [FILES, KILLED_AFTER] = [300, 100];
/** Fewer than the recordings, so that a file left open for each would end the run. */
const OPEN_FILES = 128;

const isCut = (n: number) => n % 100 === 50;
const nameOf = (n: number) => `${Math.floor(n / 25)}/take ${n}.mp4`;

/** Runs the batch up to that many recordings. Gives the kernel's peak resident size by then. */
async function analyzeUpTo(count: number) {
  const command = [process.execPath, RIMA, 'analyze', at('in'), '--out', at('out')];
  const run = launch('prlimit', [`--nofile=${OPEN_FILES}`, ...command, '--fps', `${CLIP.fps}`]);
  let peak = 0;
  for (let done = 1; done <= count; done++) {
    await run.reaches(() => run.output().includes(`${done}/${FILES} `));
    peak = 1024 * Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${run.pid}/status`, 'utf8'))[1]);
  }
  return { ...run, peak };
}

it.skipIf(!isInstalled('prlimit'))(
  'analyses 300 files, past three bad ones and a kill (needs prlimit)',
  async ({ task }) => {
    const videos = [];
    for (const f0 of PITCHES) videos.push((await writePhantom(at(`${f0}`), { ...CLIP, f0 })).video);
    for (let n = 0; n < FILES; n++) {
      const [video, path] = [videos[n % PITCHES.length], at('in', nameOf(n))];
      mkdirSync(at('in', nameOf(n), '..'), { recursive: true });
      if (isCut(n)) writeFileSync(path, readFileSync(video).subarray(0, 2000));
      else linkSync(video, path);
    }
    const first = await analyzeUpTo(KILLED_AFTER);
    await first.stop('SIGKILL');
    const second = await analyzeUpTo(FILES - 1);
    expect(await second.ended).toBe(2);

    const kept = second.output().match(/from an earlier run/g).length;
    expect(kept).toBeGreaterThanOrEqual(KILLED_AFTER - 1);
    const table = readFileSync(at('out', 'results.csv'), 'utf8').trim();
    const { data: rows } = Papa.parse(table, { header: true });
    expect(rows.map(({ file }) => file)).toEqual(
      Array.from({ length: FILES }, (_, n) => nameOf(n)),
    );
    let worst = 0;
    for (const [n, row] of rows.entries()) {
      expect(row.error, row.file).toMatch(isCut(n) ? /cut off/ : /^$/);
      if (!isCut(n))
        worst = Math.max(worst, Math.abs(row['gaw.f0'] / PITCHES[n % PITCHES.length] - 1));
    }
    expect(worst).toBeLessThan(0.01);
    task.meta.figures = `  ${kept} results kept through the kill; F0 within ${(100 * worst).toFixed(2)} %; peak memory ${formatBytes(first.peak)} before it, ${formatBytes(second.peak)} after`;
  },
);
