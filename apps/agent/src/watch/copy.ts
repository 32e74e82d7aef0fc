import { createReadStream, createWriteStream } from 'node:fs';
import { basename, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { RecordingFiles } from '@rima/contracts';
import type { Draft } from '@rima/spool';
import { ZipFile } from 'yazl';

/** So that the same pictures always give the same archive. */
const PLAIN = { mtime: new Date(1980, 0, 1), forceDosTimestamp: true, mode: 0o100644 };

async function archive(paths: string[], target: string, signal: AbortSignal): Promise<void> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error: Error) => output.destroy(error));
  for (const path of paths) zip.addFile(path, basename(path), { ...PLAIN, compress: false });
  zip.end();
  await pipeline(output, createWriteStream(target), { signal });
}

/** Numbered pictures go into one ZIP archive, with their camera's header. */
export async function copyRecording(
  root: string,
  { kind, path, audio, sidecar, files }: RecordingFiles,
  draft: Draft,
  signal: AbortSignal,
): Promise<void> {
  // Not copyFile, which would keep a read-only mode, and cannot be stopped.
  const copy = (role: 'video' | 'audio' | 'sidecar', name: string): Promise<void> => {
    const target = draft.file(role, basename(name));
    const source = createReadStream(join(root, name), { highWaterMark: 2 ** 20 });
    return pipeline(source, createWriteStream(target), { signal });
  };
  const isMeta = (name: string): boolean => /\.meta$/i.test(name);
  if (kind === 'pictures') {
    const packed = files.filter((name) => name !== audio && !isMeta(name));
    const target = draft.file('video', `${basename(join(root, path))}.zip`);
    await archive(
      packed.map((name) => join(root, name)),
      target,
      signal,
    );
  } else await copy('video', path);
  if (audio) await copy('audio', audio);
  if (sidecar && (kind !== 'pictures' || isMeta(sidecar))) await copy('sidecar', sidecar);
}
