import { buf as crc32 } from 'crc-32';

/** 1 January 1980, so that the same pictures always make the same bytes, and an upload can go on. */
const DATE = 0x21;
const ZIP64 = 45;
const UTF8_NAMES = 0x800;
const IN_EXTRA = 0xffffffff;

type Field = readonly [bytes: 2 | 4 | 8, value: number];

function record(...fields: Field[]): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(
    fields.flatMap(([bytes, value]) =>
      Array.from({ length: bytes }, (_, i) => Math.floor(value / 256 ** i) % 256),
    ),
  );
}

/**
 * An uncompressed ZIP64 archive (PKWARE's APPNOTE, section 4.3). It only points to the files on the
 * disk: the libraries that write archives copy them, and a folder can outgrow the browser's memory.
 */
export async function zipOf(
  name: string,
  files: readonly File[],
  onPacked: (count: number) => void,
): Promise<File> {
  const [body, directory]: [BlobPart[], Uint8Array<ArrayBuffer>[]] = [[], []];
  let end = 0;
  for (const [count, file] of files.entries()) {
    onPacked(count);
    const path = new TextEncoder().encode(file.name);
    const checksum = crc32(new Uint8Array(await file.arrayBuffer())) >>> 0;
    const shared = record(
      [2, ZIP64],
      [2, UTF8_NAMES],
      [4, 0],
      [2, DATE],
      [4, checksum],
      [4, file.size],
      [4, file.size],
      [2, path.length],
    );
    const head = [record([4, 0x04034b50]), shared, record([2, 0]), path];
    body.push(...head, file);
    directory.push(
      record([4, 0x02014b50], [2, ZIP64]),
      shared,
      record([2, 12], [2, 0], [8, 0], [4, IN_EXTRA]),
      path,
      record([2, 1], [2, 8], [8, end]),
    );
    end += head.reduce((total, { length }) => total + length, file.size);
  }
  const size = directory.reduce((total, { length }) => total + length, 0);
  const tail = [
    record(
      [4, 0x06064b50],
      [8, 44],
      [2, ZIP64],
      [2, ZIP64],
      [8, 0],
      [8, files.length],
      [8, files.length],
      [8, size],
      [8, end],
    ),
    record([4, 0x07064b50], [4, 0], [8, end + size], [4, 1]),
    record([4, 0x06054b50], [4, 0], [4, IN_EXTRA], [4, IN_EXTRA], [4, IN_EXTRA], [2, 0]),
  ];
  return new File([...body, ...directory, ...tail], name);
}
