import type { Film, FrameOutline, FrameRange, View } from '@rima/contracts';
import { sum } from '@rima/signal';

/** Reads one of the viewer's files, or its bytes from `start` up to, and not including, `end`. */
export type AnalysisFiles = (
  name: string,
  bytes?: { readonly start: number; readonly end: number },
) => Promise<Buffer>;

export interface Stored {
  readonly read: AnalysisFiles;
  readonly film: Film;
  readonly view: View;
}

export interface Frame extends FrameOutline {
  /** As in the original. */
  readonly number: number;
  readonly jpeg: Buffer;
}

async function readJson<Content>(read: AnalysisFiles, name: string): Promise<Content> {
  return JSON.parse(String(await read(name))) as Content;
}

export async function openStored(read: AnalysisFiles): Promise<Stored> {
  return {
    read,
    film: await readJson(read, 'frames.json'),
    view: await readJson(read, 'view.json'),
  };
}

/** The frames at these indices, which count from the first frame analysed. */
export async function readFilm(
  { read, film, view }: Stored,
  { start, end }: FrameRange,
): Promise<Frame[]> {
  const perFile = view.framesPerOutlineFile;
  const outlines: FrameOutline[] = [];
  for (let file = Math.floor(start / perFile); file * perFile < end; file++)
    outlines.push(...(await readJson<FrameOutline[]>(read, `outlines-${file}.json`)));
  const sizes = film.sizes.slice(start, end);
  const offset = sum(film.sizes.slice(0, start));
  const bytes = await read('frames.bin', { start: offset, end: offset + sum(sizes) });
  let at = 0;
  return sizes.map((size, i) => ({
    ...outlines[(start % perFile) + i]!,
    number: film.firstFrame + start + i,
    jpeg: bytes.subarray(at, (at += size)),
  }));
}
