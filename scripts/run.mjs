// Installs and builds what is missing, then runs the Node program named by the arguments, if any.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { prepare, root } from './prepare.mjs';

prepare();

// The program runs in this process, so that Ctrl-C and the exit status are its own.
const [program, ...rest] = process.argv.slice(2);
if (program) {
  process.argv = [process.execPath, join(root, program), ...rest];
  await import(pathToFileURL(join(root, program)).href);
}
