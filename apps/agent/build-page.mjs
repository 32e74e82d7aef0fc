// Bundles the room's page, with the styles and plain controls of the web app, into dist/page.
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'rolldown';

const at = (/** @type {string} */ path) => join(import.meta.dirname, path);
const SHARED_STYLES = ['theme', 'base', 'controls'].map((name) => `../web/src/styles/${name}.css`);

await build({
  input: at('page/main.tsx'),
  tsconfig: at('page/tsconfig.json'),
  platform: 'browser',
  transform: { jsx: 'react-jsx', define: { 'process.env.NODE_ENV': '"production"' } },
  // Leaves out Next.js and the schemas, which the shared files import for other uses.
  treeshake: { moduleSideEffects: false },
  checks: { moduleLevelDirective: false },
  output: { file: at('dist/page/room.js'), minify: true },
});
const styles = [...SHARED_STYLES, 'page/room.css'].map((path) => readFile(at(path), 'utf8'));
await writeFile(at('dist/page/room.css'), (await Promise.all(styles)).join('\n'));
await copyFile(at('page/index.html'), at('dist/page/index.html'));
await copyFile(at('../web/src/app/icon.svg'), at('dist/page/icon.svg'));
