import { InputError } from '@rima/contracts';
import { plainLines, unicodeOf } from '@rima/tables/text';

/** Deeper values cannot be copied or written again. */
const MAX_DEPTH = 100;

/**
 * UTF-8 or UTF-16. A legacy code page is refused, since a wrong guess would spoil the lyrics.
 *
 * @param role What the user calls the file.
 */
export function unicodeText(bytes: Uint8Array, role: string): string {
  const encoding = unicodeOf(bytes);
  try {
    return plainLines(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    const text = plainLines(new TextDecoder(encoding).decode(bytes));
    const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
    throw new InputError(`The ${role} is not Unicode text (line ${line}). Save it as UTF-8.`);
  }
}

export const readScriptText = (bytes: Uint8Array): string => unicodeText(bytes, 'script');

export function isTooDeep(value: unknown, room = MAX_DEPTH): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return room === 0 || Object.values(value).some((inner) => isTooDeep(inner, room - 1));
}

export function parseJson(text: string, role: string): unknown {
  if (!text.trim()) throw new InputError(`The ${role} is empty.`);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // It may quote several lines of the text.
    const message = (error as Error).message.replace(/\s+/g, ' ');
    const position = /at position (\d+)/.exec(message)?.[1];
    const place = position ? ` (line ${text.slice(0, Number(position)).split('\n').length})` : '';
    throw new InputError(`The ${role} is cut off or is not JSON${place}: ${message}`);
  }
  if (isTooDeep(value))
    throw new InputError(`The ${role} nests more than ${MAX_DEPTH} levels deep.`);
  return value;
}

export const readJson = (bytes: Uint8Array, role: string): unknown =>
  parseJson(unicodeText(bytes, role), role);
