import { readFile } from 'node:fs/promises';
import { InputError } from '@rima/contracts';
import { plainLines, unicodeOf } from '@rima/tables/text';
import { requireFile } from './container.js';

const MAX_BYTES = 64 * 1024 * 1024;

/**
 * UTF-8 or UTF-16, with or without a byte-order mark, with its line ends made "\n". Letters in a
 * legacy code page become U+FFFD, so this serves files of which only ASCII is used.
 */
export async function readText(path: string, role: string): Promise<string> {
  const size = await requireFile(path, role);
  if (size > MAX_BYTES) {
    throw new InputError(`The ${role} file has ${size} bytes; the limit is ${MAX_BYTES}.`);
  }
  const bytes = await readFile(path);
  const text = new TextDecoder(unicodeOf(bytes)).decode(bytes);
  if (text.includes('\0')) {
    const hint = bytes.toString('latin1', 0, 2) === 'PK' ? ' Save the workbook as CSV.' : '';
    throw new InputError(`The ${role} file is not text.${hint}`);
  }
  return plainLines(text);
}
