import { dirname, join, parse, resolve } from 'node:path';
import { InputError, rangeWithin, type Finding, type Size, type SoftMask } from '@rima/contracts';
import { isFolder, isTiffStack, probeVideo, readPicture, requireFile, writePng } from '@rima/media';
import { openMaskFile, rasterizeMask, segmentStill, withNetwork } from '@rima/segmentation';
import { forEachAtOnce } from './at-once.js';
import { listFolder, prepareFolder } from './folder.js';
import { segmentSelection, selectionOf, type SegmentOptions } from './selection.js';
import { shiftFindings } from './vibration.js';
import { videoFindings } from './video-findings.js';

const PICTURE = /\.(png|jpe?g|tiff?|webp)$/i;

/** Enough for the longest video, so that names sort in the frames' order. */
const FRAME_DIGITS = 6;

export interface MaskReport {
  readonly written: number;
  readonly findings: Finding[];
  /** A message for each picture that could not be read. */
  readonly failures: string[];
}

async function segmentPictures(
  paths: readonly string[],
  out: string,
  options: SegmentOptions,
): Promise<MaskReport> {
  const names = paths.map((path) => `${parse(path).name}_seg.png`);
  const taken = new Set<string>();
  const twin = names.find((name) => taken.size === taken.add(name.toLowerCase()).size);
  if (twin) throw new InputError(`Two pictures would both have the mask ${twin}. Rename one.`);
  const isBeside = resolve(out) === resolve(dirname(paths[0]!));
  const labelled = isBeside
    ? (await listFolder(out)).find((name) => taken.has(name.toLowerCase()))
    : null;
  if (labelled) {
    throw new InputError(
      `${labelled} lies beside its picture and would be overwritten. Choose another --out.`,
    );
  }
  await prepareFolder(out);
  const failures: string[] = [];
  await withNetwork(options, async (loading) => {
    const network = await loading;
    let done = 0;
    await forEachAtOnce([...paths.entries()], async ([i, path]) => {
      try {
        const picture = await readPicture(path);
        await writePng(
          join(out, names[i]!),
          rasterizeMask(await segmentStill(network, picture), picture),
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        failures.push(error.message);
      }
      options.onProgress?.({ stage: 'segmenting', done: ++done, total: paths.length });
    });
  });
  return { written: paths.length - failures.length, findings: [], failures: failures.sort() };
}

function writeFrame(out: string, frame: number, mask: SoftMask | null, size: Size): Promise<void> {
  const picture = rasterizeMask(mask, size);
  return writePng(join(out, `${String(frame).padStart(FRAME_DIGITS, '0')}_seg.png`), picture);
}

async function unpackMasks(
  path: string,
  out: string,
  { frames }: SegmentOptions,
): Promise<MaskReport> {
  await requireFile(path, 'mask');
  const file = await openMaskFile(path);
  try {
    const all = { start: file.firstFrame, end: file.firstFrame + file.frames };
    const { start, end } = rangeWithin('frame range', frames ?? all, all);
    await prepareFolder(out);
    for (let frame = start; frame < end; frame++)
      await writeFrame(out, frame, await file.read(frame), file);
    return { written: end - start, findings: [], failures: [] };
  } finally {
    await file.close();
  }
}

async function segmentFrames(
  path: string,
  out: string,
  options: SegmentOptions,
): Promise<MaskReport> {
  const video = await probeVideo(path);
  const selection = selectionOf(video, options);
  await prepareFolder(out);
  const segmentation = await withNetwork(options, (network) =>
    segmentSelection(network, video, selection, options),
  );
  const { masks } = segmentation;
  await forEachAtOnce([...masks.entries()], ([i, mask]) =>
    writeFrame(out, selection.frames.start + i, mask, video),
  );
  const findings = shiftFindings(
    videoFindings(segmentation, selection.region, null),
    selection.frames.start,
  );
  return { written: masks.length, findings, failures: [] };
}

/** Writes `NAME_seg.png` for each frame of a video, for a picture, or for each picture of a folder. */
export async function writeMasks(
  input: string,
  out: string,
  options: SegmentOptions & { stills?: boolean } = {},
): Promise<MaskReport> {
  const isFile = !(await isFolder(input));
  if (isFile && /\.rmsk$/i.test(input)) return unpackMasks(input, out, options);
  const isPicture = isFile && PICTURE.test(input) && !(await isTiffStack(input));
  if (!isPicture && !options.stills) {
    return segmentFrames(input, out, options).catch((error: unknown) => {
      if (isFile || !(error instanceof InputError)) throw error;
      throw new InputError(`${error.message} Add --stills if the pictures are unrelated.`);
    });
  }
  if (options.frames || options.roi)
    throw new InputError('A frame range or a region needs a video.');
  if (isPicture) return segmentPictures([input], out, options);
  const names = (await listFolder(input)).filter(
    (name) => PICTURE.test(name) && !/_seg\.png$/i.test(name),
  );
  if (names.length === 0)
    throw new InputError(`${input} holds no PNG, JPEG, TIFF or WebP picture.`);
  return segmentPictures(
    names.map((name) => join(input, name)),
    out,
    options,
  );
}
