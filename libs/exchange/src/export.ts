import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { EXPORTS, InputError, type ExportFormat, type FrameRange } from '@rima/contracts';
import { probeVideo } from '@rima/media';
import { writeBagls } from './bagls.js';
import { writeMasksHdf5 } from './masks-hdf5.js';
import { writeOpenhsv, type Subject } from './openhsv/write.js';
import { readCycles, toPointProcess, toTextGrid } from './praat.js';
import { readMasks, readResult } from './result-folder.js';

export interface ExportOptions {
  /** The files that were analysed. */
  readonly video?: string;
  readonly audio?: string;
  /** The masks to take; else all. */
  readonly frames?: FrameRange;
  readonly subject?: Subject;
  readonly signal?: AbortSignal;
}

export interface Exported {
  /** Within the output folder, with "/" between folders. */
  readonly names: string[];
  readonly notes: string[];
}

/**
 * Writes a result in another program's format into the folder `out`.
 *
 * @param input What `rima analyze` wrote; for the formats of masks, a `.rmsk` file will do.
 */
export async function exportResult(
  format: ExportFormat,
  input: string,
  out: string,
  options: ExportOptions = {},
): Promise<Exported> {
  const { name } = EXPORTS[format];
  const result = /\.rmsk$/i.test(input) ? undefined : await readResult(input);
  const needsResult = new InputError(`Give a result's folder: ${format} needs more than masks.`);
  if (format === 'textgrid' || format === 'pointprocess') {
    if (!result) throw needsResult;
    if (options.frames) throw new InputError('A frame range applies only to masks.');
    const cycles = await readCycles(input, result);
    await writeFile(join(out, name), (format === 'textgrid' ? toTextGrid : toPointProcess)(cycles));
    return { names: [name], notes: [`Times count from the start of the ${cycles.clock} file.`] };
  }

  if (result && !result.recording?.width)
    throw new InputError('The result was not made from a video, so it has no masks.');
  const masks = await readMasks(result ? join(input, 'masks.rmsk') : input, options.frames);
  if (format === 'hdf5') {
    await writeMasksHdf5(join(out, name), masks, { ...options, fps: result?.recording?.fps });
    return { names: [name], notes: [] };
  }
  const video = options.video === undefined ? undefined : await probeVideo(options.video);
  const { width, height, frames } = masks;
  if (video && (video.width !== width || video.height !== height || video.frames < frames.end))
    throw new InputError('The masks are not of this video: its size or length differs.');
  if (format === 'bagls') {
    const names = await writeBagls(out, masks, { ...options, result, video });
    const unseen = masks.masks.filter((mask) => !mask).length;
    const notes = [
      ...(video ? [] : ['Only masks were written. Add --video for the frames.']),
      ...(unseen ? [`Frames left out, with the glottis out of view: ${unseen}.`] : []),
    ];
    return { names, notes };
  }
  if (!result) throw needsResult;
  if (!video) throw new InputError("OpenHSV's layout holds the video. Give it with --video.");
  if (options.audio === undefined && result.provenance.inputs.some(({ role }) => role === 'audio'))
    throw new InputError('The result was made with an audio file. Give it with --audio.');
  return { names: await writeOpenhsv(out, masks, { ...options, result, video }), notes: [] };
}
