import type { Bytes } from '../bytes.js';
import { damaged, requireFrameCount } from '../limits.js';

/** The tags of TIFF 6.0 that Rima reads. */
export const TAGS = {
  kind: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  channels: 277,
  stripRows: 278,
  stripBytes: 279,
  planar: 284,
  tileOffsets: 324,
  tileBytes: 325,
  sampleFormat: 339,
} as const;

/** Bytes of a value, by the number of its type. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const MAX_TAGS = 1000;
const MAX_VALUE_BYTES = 4 * 1024 * 1024;

export interface TiffFile {
  readonly bytes: Bytes;
  readonly bigEndian: boolean;
  /** Of an offset: 8 in a BigTIFF. */
  readonly wordBytes: 4 | 8;
  readonly firstDirectory: number;
}

export interface Entry {
  readonly type: number;
  readonly count: number;
  /** In the file's byte order. */
  value(): Promise<Buffer>;
}

export interface Directory {
  readonly entries: ReadonlyMap<number, Entry>;
  readonly next: number;
  numbers(tag: keyof typeof TAGS): Promise<number[]>;
}

export const isTiff = (tag: string): boolean => /^(II[*+]\0|MM\0[*+])/.test(tag);

function numberAt(buffer: Buffer, at: number, length: number, bigEndian: boolean): number {
  if (length === 8)
    return Number(bigEndian ? buffer.readBigUInt64BE(at) : buffer.readBigUInt64LE(at));
  return bigEndian ? buffer.readUIntBE(at, length) : buffer.readUIntLE(at, length);
}

export async function openTiff(bytes: Bytes): Promise<TiffFile> {
  const head = await bytes.read(0, 16);
  const bigEndian = head.toString('latin1', 0, 2) === 'MM';
  const wordBytes = numberAt(head, 2, 2, bigEndian) === 43 ? 8 : 4;
  return {
    bytes,
    bigEndian,
    wordBytes,
    firstDirectory: numberAt(head, wordBytes, wordBytes, bigEndian),
  };
}

export async function readDirectory(
  { bytes, bigEndian, wordBytes }: TiffFile,
  start: number,
): Promise<Directory> {
  const [countBytes, entryBytes] = [wordBytes === 8 ? 8 : 2, 4 + 2 * wordBytes];
  const length = numberAt(await bytes.read(start, countBytes), 0, countBytes, bigEndian);
  if (length > MAX_TAGS) throw damaged('TIFF', `a page claims ${length} tags`);
  const table = await bytes.read(start + countBytes, length * entryBytes + wordBytes);
  const at = (offset: number, size: number): number => numberAt(table, offset, size, bigEndian);
  const entries = new Map<number, Entry>();
  for (let entry = 0; entry < length * entryBytes; entry += entryBytes) {
    const [tag, type, count] = [at(entry, 2), at(entry + 2, 2), at(entry + 4, wordBytes)];
    const [size, place] = [(TYPE_BYTES[type] ?? 0) * count, entry + 4 + wordBytes];
    const value = async (): Promise<Buffer> => {
      if (size > MAX_VALUE_BYTES) throw damaged('TIFF', `tag ${tag} claims ${size} bytes`);
      return size > wordBytes
        ? bytes.read(at(place, wordBytes), size)
        : table.subarray(place, place + size);
    };
    if (size > 0) entries.set(tag, { type, count, value });
  }
  return {
    entries,
    next: at(length * entryBytes, wordBytes),
    async numbers(tag) {
      const entry = entries.get(TAGS[tag]);
      if (!entry) return [];
      const [value, size] = [await entry.value(), TYPE_BYTES[entry.type]!];
      return Array.from({ length: entry.count }, (_, i) =>
        numberAt(value, i * size, size, bigEndian),
      );
    },
  };
}

/** Where each page's directory starts. Thumbnails are no pages. */
export async function findPages(file: TiffFile): Promise<number[]> {
  const [seen, pages] = [new Set<number>(), [] as number[]];
  for (let start = file.firstDirectory; start !== 0;) {
    if (seen.has(start)) throw damaged('TIFF', 'its pages run in a circle');
    requireFrameCount(seen.add(start).size);
    const directory = await readDirectory(file, start);
    const [kind = 0] = await directory.numbers('kind');
    if (kind % 2 === 0 || (seen.size === 1 && directory.next === 0)) pages.push(start);
    start = directory.next;
  }
  requireFrameCount(pages.length);
  return pages;
}
