// Installs and builds what is missing. It imports only what Node has built in.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const root = resolve(import.meta.dirname, '..');

Object.assign(process.env, {
  NEXT_TELEMETRY_DISABLED: '1',
  TURBO_TELEMETRY_DISABLED: '1',
  CHECKPOINT_DISABLE: '1',
  ORT_DISABLE_TELEMETRY: '1',
  SCARF_ANALYTICS: 'false',
  DO_NOT_TRACK: '1',
});

/** They would turn our npm on the project, or the global folder, that Rima is being installed into. */
const OUTER_NPM = /^npm_config_(global|location|prefix|local_prefix|workspaces?|omit|production)$/i;

/**
 * @param {string} task
 * @param {string[]} command
 * @returns {void}
 */
function step(task, [program = '', ...rest]) {
  console.error(`${task} ...`);
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !OUTER_NPM.test(name)),
  );
  const shell = program === 'npm' && process.platform === 'win32';
  const { status, error } = spawnSync(program, rest, { cwd: root, env, shell, stdio: [0, 2, 2] });
  if (status === 0) return;
  console.error(`${task} failed${error ? `: ${error.message}` : '; the cause is above'}.`);
  process.exit(1);
}

/**
 * @param {string} task
 * @param {string[]} words
 * @returns {void}
 */
export function npm(task, words) {
  const script = process.env.npm_execpath ?? '';
  step(task, [
    ...(/npm-cli\.js$/.test(script) ? [process.execPath, script] : ['npm']),
    ...words,
    ...['--no-save', '--ignore-scripts', '--no-audit', '--no-fund'],
  ]);
}

/** @returns {void} */
export function prepare() {
  const stamp = join(root, 'node_modules', '.rima-installed');
  const turbo = join(root, 'node_modules', 'turbo', 'bin', 'turbo');
  // npm leaves the lock file out of a tarball.
  const lock = join(root, 'package-lock.json');
  const wanted = createHash('sha256')
    .update(existsSync(lock) ? readFileSync(lock) : '')
    .update(`${process.platform} ${process.arch}`)
    .digest('hex');
  if (!existsSync(turbo) || !existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
    npm('Installing packages', ['install', '--include=dev', '--include=optional']);
    writeFileSync(stamp, wanted);
  }
  step('Building what has changed (some minutes the first time)', [
    process.execPath,
    turbo,
    ...['run', 'build', '--output-logs=errors-only'],
  ]);
}
