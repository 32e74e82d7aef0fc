import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const PYTHON = process.env.RIMA_TEST_HDF5_PYTHON ?? 'python3';

export const hasPraat = spawnSync('praat', ['--version']).status === 0;

/** Whether the Python that RIMA_TEST_HDF5_PYTHON names has this package. */
export const pythonHas = (name: string) =>
  spawnSync(PYTHON, ['-c', `import importlib.util as u; assert u.find_spec("${name}")`]).status ===
  0;

/** Runs a script that prints JSON. */
export const python = (script: string, ...args: string[]) =>
  JSON.parse(execFileSync(PYTHON, ['-c', script, ...args], { encoding: 'utf8' }));

/** Runs a script, which is saved at `path`, and gives the lines that it writes. */
export function praat(path: string, script: string) {
  writeFileSync(path, script);
  const options = ['--no-pref-files', '--no-plugins', '--run', path];
  return execFileSync('praat', options, { encoding: 'utf8' }).trim().split('\n');
}
