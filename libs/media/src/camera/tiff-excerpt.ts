import { damaged } from '../limits.js';
import { TAGS, type Directory, type TiffFile } from './tiff-directory.js';

/** What a decoder needs besides the data: layout, predictor, palette, tiles and JPEG tables. */
const KEPT_TAGS = [
  256, 257, 258, 259, 262, 266, 277, 278, 284, 317, 320, 322, 323, 338, 339, 347, 530, 532,
];
const LONG = 4;
const HEAD_BYTES = 16;
const ENTRY_BYTES = 20;

/**
 * One page as a BigTIFF of its own. libvips walks through all pages whenever it opens a file, so
 * reading a long stack page by page would take time in the square of its length.
 */
export async function excerptPage(
  { bytes, bigEndian }: TiffFile,
  page: Directory,
  mostBytes: number,
): Promise<Buffer> {
  const encode = (size: number, ...values: number[]): Buffer => {
    const buffer = Buffer.alloc(size * values.length);
    const used = Math.min(size, 6);
    values.forEach((value, i) =>
      bigEndian
        ? buffer.writeUIntBE(value, (i + 1) * size - used, used)
        : buffer.writeUIntLE(value, i * size, used),
    );
    return buffer;
  };
  const isTiled = page.entries.has(TAGS.tileOffsets);
  const [offsetsTag, lengthsTag] = isTiled
    ? (['tileOffsets', 'tileBytes'] as const)
    : (['stripOffsets', 'stripBytes'] as const);
  const [offsets, lengths] = [await page.numbers(offsetsTag), await page.numbers(lengthsTag)];
  const total = lengths.reduce((sum, length) => sum + length, 0);
  if (offsets.length !== lengths.length || total > mostBytes) {
    throw damaged('TIFF', "a page's data do not fit its size");
  }

  const body: Buffer[] = [];
  let end = HEAD_BYTES;
  const append = (part: Buffer): number => {
    body.push(part);
    return (end += part.length) - part.length;
  };
  const places: number[] = [];
  for (const [i, offset] of offsets.entries())
    places.push(append(await bytes.read(offset, lengths[i]!)));

  const longs = (values: number[]): Buffer =>
    Buffer.concat(values.map((value) => encode(4, value)));
  const entries = [
    { tag: TAGS[offsetsTag] as number, type: LONG, count: places.length, value: longs(places) },
    { tag: TAGS[lengthsTag], type: LONG, count: lengths.length, value: longs(lengths) },
  ];
  for (const [tag, entry] of page.entries) {
    if (KEPT_TAGS.includes(tag)) entries.push({ ...entry, tag, value: await entry.value() });
  }
  const table = entries
    .sort((a, b) => a.tag - b.tag)
    .map(({ tag, type, count, value }) =>
      Buffer.concat(
        [
          encode(2, tag, type),
          encode(8, count),
          value.length > 8 ? encode(8, append(value)) : value,
        ],
        ENTRY_BYTES,
      ),
    );
  const head = [Buffer.from(bigEndian ? 'MM' : 'II'), encode(2, 43, 8, 0), encode(8, end)];
  return Buffer.concat([...head, ...body, encode(8, table.length), ...table, encode(8, 0)]);
}
