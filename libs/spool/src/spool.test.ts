import { statfs } from 'node:fs/promises';
import { expect, it, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { Spool } from './index.js';

vi.mock('node:fs/promises', async (original) => ({ ...(await original()), statfs: vi.fn() }));

const at = await scratchFolder();

it.each([
  [2.1e9, 1e6, null],
  [1.9e9, 1e6, /Only 1.9 GB are free .* Free some space/],
  [21e9, 4e9, null],
  [19e9, 4e9, /Only 19 GB are free/],
])('with %d bytes free and takes of %d, warns: %s', async (free, takeBytes, wanted) => {
  statfs.mockResolvedValue({ bavail: free / 4000, bsize: 4000 });
  const { warning } = await (await Spool.open(at('spool'))).space(takeBytes);
  expect(warning).toEqual(wanted && expect.stringMatching(wanted));
});
