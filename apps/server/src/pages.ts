import { existsSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { InputError } from '@rima/contracts';

const require = createRequire(import.meta.url);

/** Next's own types would change `process.env` for every package. */
type Next = (options: { dir: string; dev: boolean; quiet: boolean }) => {
  prepare(): Promise<void>;
  getRequestHandler(): (...exchange: Parameters<RequestListener>) => Promise<void>;
  close(): Promise<void>;
};

export async function startPages(): Promise<{ handle: RequestListener; close(): Promise<void> }> {
  const dir = dirname(require.resolve('@rima/web/package.json'));
  if (!existsSync(join(dir, '.next', 'BUILD_ID'))) {
    throw new InputError('The pages are not built. Run "npm run build" first.');
  }
  const next = require('next') as Next;
  const app = next({ dir, dev: false, quiet: true });
  await app.prepare();
  const handle = app.getRequestHandler();
  return {
    handle: (request, response) => void handle(request, response),
    close: () => app.close(),
  };
}
