import { pipeline } from 'node:stream/promises';
import type { Readable } from 'node:stream';
import type { Response } from 'express';
import { ZipFile } from 'yazl';

/** The earliest that ZIP can say. A study's export holds no true date. */
const NO_DATE = { mtime: new Date(1980, 0, 1), forceDosTimestamp: true };

/** A stream is opened only when its turn comes, and is stored as it is. */
export type ZipEntry = readonly [
  name: string,
  content: string | Buffer | (() => Promise<Readable>),
];

export async function sendZip(
  response: Response,
  name: string,
  entries: readonly ZipEntry[],
): Promise<void> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error): void => void output.destroy(error);
  let current: Readable | undefined;
  zip.on('error', fail);
  for (const [path, content] of entries) {
    if (typeof content !== 'function') zip.addBuffer(Buffer.from(content), path, NO_DATE);
    else {
      zip.addReadStreamLazy(path, { ...NO_DATE, compress: false }, (opened) => {
        content().then((stream) => opened(null, (current = stream.on('error', fail))), fail);
      });
    }
  }
  zip.end();
  await pipeline(output, response.attachment(name)).finally(() => current?.destroy());
}
