#!/usr/bin/env node
// `rima`, as installed from a tarball or a git address. The package is source, and sets itself up in
// its own folder, so that no dependency's install script runs: ONNX Runtime's would download CUDA.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { npm, prepare, root } from './prepare.mjs';

const stamp = join(root, 'node_modules', '.rima-built');
const isInstalled = basename(dirname(root)) === 'node_modules';
const isInstalling = process.argv[2] === '--set-up';

// A later `npm install` in the outer project may clear our packages away.
const isReady = existsSync(stamp) && existsSync(join(root, 'node_modules', '@rima', 'cli'));
if (isInstalled && !isReady) {
  prepare();
  npm('Removing the build tools', ['prune', '--omit=dev']);
  for (const cache of ['.turbo', 'apps/web/.next/cache'])
    rmSync(join(root, cache), { recursive: true, force: true });
  writeFileSync(stamp, '');
}
if (!isInstalling) {
  if (!isInstalled) prepare();
  await import(pathToFileURL(join(root, 'apps/cli/bin/rima.js')).href);
}
