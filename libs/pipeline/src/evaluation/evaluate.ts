import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import {
  InputError,
  qualityOf,
  type GreyImage,
  type Quality,
  type SoftMask,
} from '@rima/contracts';
import { readPicture, toCsv } from '@rima/media';
import {
  withNetwork,
  EMPTY_MASK,
  maskConfidence,
  rasterizeMask,
  segmentStill,
  segmentVideo,
  type ModelInfo,
  type Network,
} from '@rima/segmentation';
import { correlation } from '@rima/signal';
import { forEachAtOnce } from '../at-once.js';
import { prepareFolder } from '../folder.js';
import { boxAround, crop, drawSheet, type Tile } from '../output/sheet.js';
import type { SegmentOptions } from '../selection.js';
import { videoFindings } from '../video-findings.js';
import { labelledFrames, readSplit, type LabelledFrame } from './dataset.js';
import { overlapOf, summarize, type Overlap, type Summary } from './scores.js';

const WORST_FRAMES = 32;
const WORST_OF_A_RECORDING = 5;

export interface EvaluateOptions extends Omit<SegmentOptions, 'frames' | 'roi' | 'signal'> {
  /** A JSON file that lists recordings by part. */
  readonly split?: string;
  readonly part?: string;
  /** A folder for frames.csv and worst.png. */
  readonly out?: string;
}

export interface Group {
  readonly name: string;
  /** The path for stills. */
  readonly exact: Summary;
  /** The path for video, given each frame as a video of its own. */
  readonly fast: Summary;
  /** The share of the frames in which the picture's checks found nothing to review. */
  readonly calledGood: number;
}

export interface Evaluation {
  readonly model: ModelInfo;
  readonly all: Group;
  readonly recordings: Group[];
  readonly cameras: Group[];
  /** Pearson's r between a mask's confidence and its IoU, on the fast path. */
  readonly confidenceCorrelation: number;
}

interface Scored extends LabelledFrame {
  readonly exact: Overlap;
  readonly fast: Overlap;
  readonly found: SoftMask;
  readonly confidence: number | null;
  readonly status: Quality['status'];
}

async function score(network: Network, frame: LabelledFrame): Promise<Scored> {
  const [picture, truth] = await Promise.all([readPicture(frame.picture), readPicture(frame.mask)]);
  if (picture.width !== truth.width || picture.height !== truth.height) {
    throw new InputError(`${frame.mask} has another size than its picture.`);
  }
  const video = await segmentVideo(network, [picture]);
  const found = await segmentStill(network, picture);
  const region = { x: 0, y: 0, width: picture.width, height: picture.height };
  return {
    ...frame,
    exact: overlapOf(rasterizeMask(found, picture), truth),
    fast: overlapOf(rasterizeMask(video.masks[0]!, picture), truth),
    found,
    confidence: maskConfidence(video.masks[0]!),
    status: qualityOf(videoFindings(video, region, null)).status,
  };
}

function groupOf(name: string, frames: readonly Scored[]): Group {
  return {
    name,
    exact: summarize(frames.map(({ exact }) => exact)),
    fast: summarize(frames.map(({ fast }) => fast)),
    calledGood: frames.filter(({ status }) => status === 'good').length / frames.length,
  };
}

function groupsBy(key: 'recording' | 'camera', frames: readonly Scored[]): Group[] {
  return [...new Set(frames.map((frame) => frame[key]))]
    .map((name) =>
      groupOf(
        name,
        frames.filter((frame) => frame[key] === name),
      ),
    )
    .sort((a, b) => a.exact.iou - b.exact.iou);
}

function cropped(truth: GreyImage): SoftMask {
  const marked = [...truth.data.keys()].filter((i) => truth.data[i]! > 127);
  if (marked.length === 0) return EMPTY_MASK;
  const columns = Uint16Array.from(marked, (i) => i % truth.width).sort();
  const [x, y] = [columns[0]!, Math.floor(marked[0]! / truth.width)];
  const box = {
    x,
    y,
    width: columns.at(-1)! - x + 1,
    height: Math.floor(marked.at(-1)! / truth.width) - y + 1,
  };
  return { ...crop(truth, box), toFrame: [1, 0, 0, 1, x, y] };
}

async function tileOf({ picture: path, mask: truthPath, found }: Scored): Promise<Tile> {
  const [picture, truth] = [await readPicture(path), cropped(await readPicture(truthPath))];
  const box = boxAround([found, truth], picture);
  return { picture: crop(picture, box), box, mask: found, truth };
}

async function writeDetails(frames: readonly Scored[], out: string): Promise<void> {
  const shown = new Map<string, number>();
  const worst = frames
    .toSorted((a, b) => a.exact.iou - b.exact.iou)
    .filter(
      ({ recording }) =>
        shown.set(recording, (shown.get(recording) ?? 0) + 1).get(recording)! <=
        WORST_OF_A_RECORDING,
    )
    .slice(0, WORST_FRAMES);
  await writeFile(join(out, 'worst.png'), await drawSheet(await Promise.all(worst.map(tileOf)), 8));
  const header = ['picture', 'recording', 'camera', 'iou_exact', 'iou_fast', 'true_px', 'found_px'];
  const rows = frames.map((frame) => [
    ...[basename(frame.picture), frame.recording, frame.camera, frame.exact.iou, frame.fast.iou],
    ...[frame.exact.truePx, frame.exact.foundPx, frame.confidence, frame.status],
    worst.indexOf(frame) + 1 || null,
  ]);
  await writeFile(
    join(out, 'frames.csv'),
    toCsv([...header, 'confidence', 'status', 'place_on_sheet'], rows),
  );
}

/** Scores both of Rima's paths against labelled frames in the BAGLS layout. */
export async function evaluate(folder: string, options: EvaluateOptions = {}): Promise<Evaluation> {
  const wanted = options.split ? await readSplit(options.split, options.part ?? 'test') : null;
  const frames = (await labelledFrames(folder)).filter(
    ({ recording }) => wanted?.has(recording) ?? true,
  );
  if (frames.length === 0) {
    throw new InputError(
      `${folder} holds no N.png with an N_seg.png${wanted ? ' from those recordings' : ''}.`,
    );
  }
  if (options.out) await prepareFolder(options.out);
  const scored: Scored[] = [];
  const model = await withNetwork(options, async (loading) => {
    const network = await loading;
    let done = 0;
    await forEachAtOnce([...frames.entries()], async ([i, frame]) => {
      scored[i] = await score(network, frame);
      options.onProgress?.({ stage: 'segmenting', done: ++done, total: frames.length });
    });
    return network.model;
  });
  if (options.out) await writeDetails(scored, options.out);
  const rated = scored.filter(({ confidence }) => confidence !== null);
  return {
    model,
    all: groupOf('all', scored),
    recordings: groupsBy('recording', scored),
    cameras: groupsBy('camera', scored),
    confidenceCorrelation: correlation(
      rated.map(({ confidence }) => confidence!),
      rated.map(({ fast }) => fast.iou),
    ),
  };
}
