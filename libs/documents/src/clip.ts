import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatValue, RESEARCH_NOTICE } from '@rima/contracts';
import type { Box, Film, FrameRange, Point, Result } from '@rima/contracts';
import { encodeClip, loadSharp, type Raster } from '@rima/media';
import { textShapes } from './fonts.js';
import { drawLayer, layOver, type Layer } from './layers.js';
import { anteriorOf, midlinePath, OVERLAY, outlinePath } from './overlay.js';
import { openStored, readFilm, type AnalysisFiles, type Frame } from './stored.js';

const SIDE_PX = 768;
const LEAST_HEIGHT_PX = 96;
const BAND_PX = 56;
const MARK_PX = 17;
const LINE_PX = 2;

type Size = Pick<Film, 'width' | 'height'>;

interface ClipOptions {
  /** Numbered as in the original, and within the analysis. */
  readonly frames: FrameRange;
  readonly speed: number;
  readonly outline: boolean;
  readonly signal?: AbortSignal;
}

/** Where the picture lies above the band of text, and the height of both, which is even. */
function layoutOf(film: Size): { picture: Box; height: number } {
  const scale = SIDE_PX / Math.max(film.width, film.height);
  const scaled = (side: number): number => Math.max(1, Math.round(side * scale));
  const [width, height] = [scaled(film.width), scaled(film.height)];
  const room = Math.max(LEAST_HEIGHT_PX, height + (height % 2));
  const picture = { x: (SIDE_PX - width) >> 1, y: (room - height) >> 1, width, height };
  return { picture, height: room + BAND_PX };
}

/** Of the clip of a film of this size. */
export const clipSize = (film: Size): Size => ({ width: SIDE_PX, height: layoutOf(film).height });

/** L and R at the picture's edges, across the glottis. */
function sideMarks(anterior: Point, room: number): Promise<Layer>[] {
  const half = { x: SIDE_PX / 2, y: room / 2 };
  const inset = MARK_PX + 8;
  const reach = Math.min(
    (half.x - inset) / Math.abs(anterior.y),
    (half.y - inset) / Math.abs(anterior.x),
  );
  return Object.entries({ L: reach, R: -reach }).map(([letter, across]) => {
    const [x, y] = [
      Math.round(half.x + across * anterior.y),
      Math.round(half.y - across * anterior.x),
    ];
    const shape = textShapes(letter, { x, y: y + 8, size: 22, align: 0.5 });
    return drawLayer(
      `<circle cx="${x}" cy="${y}" r="${MARK_PX}" fill="#000" opacity="0.65"/>${shape}`,
      {
        x: x - MARK_PX,
        y: y - MARK_PX,
        width: 2 * MARK_PX,
        height: 2 * MARK_PX,
      },
    );
  });
}

/** The outline and the midline, on a layer no larger than they are. */
async function linesOf(frame: Frame, film: Film, picture: Box): Promise<Layer | null> {
  const [xScale, yScale] = [picture.width / film.width, picture.height / film.height];
  const places = [...frame.polygons.flat(), ...(frame.midline ?? [])];
  const extent = (axis: number, scale: number, length: number): [number, number] => {
    const along = places.filter((_, i) => i % 2 === axis).sort((a, b) => a - b);
    const from = Math.max(0, Math.floor(along[0]! * scale - LINE_PX));
    return [from, Math.min(length, Math.ceil(along.at(-1)! * scale + LINE_PX)) - from];
  };
  const [[x, width], [y, height]] = [
    extent(0, xScale, picture.width),
    extent(1, yScale, picture.height),
  ];
  if (!(width > 0 && height > 0)) return null;
  const line = LINE_PX / xScale;
  return drawLayer(
    `<g transform="matrix(${xScale} 0 0 ${yScale} ${picture.x} ${picture.y})" fill="none" stroke-width="${line}" stroke-linejoin="round">
      <path d="${midlinePath(frame)}" stroke="${OVERLAY.midline}" stroke-dasharray="${3 * line} ${4 * line}"/>
      <path d="${outlinePath(frame)}" stroke="${OVERLAY.outline}"/></g>`,
    { x: picture.x + x, y: picture.y + y, width, height },
  );
}

function paceOf({ recording, quality }: Result, speed: number): string {
  const fps = recording?.fps;
  const isSynthetic = quality.findings.some(({ code }) => code === 'synthetic');
  return [
    isSynthetic && 'Synthetic',
    fps && `Filmed at ${Number(formatValue(fps))} fps`,
    `${fps ? 'shown' : 'Shown'} at ${Number(formatValue(speed))} fps`,
    "L, R: the patient's",
  ]
    .filter(Boolean)
    .join(' · ');
}

/** A slow-motion MP4 of some frames of the film, enlarged, with the sides, frame numbers and notice. */
export async function drawClip(
  result: Result,
  files: AnalysisFiles,
  { frames: { start, end }, speed, outline, signal }: ClipOptions,
): Promise<Buffer> {
  signal?.throwIfAborted();
  const stored = await openStored(files);
  const { film, view } = stored;
  const frames = await readFilm(stored, {
    start: start - film.firstFrame,
    end: end - film.firstFrame,
  });
  const { picture, height } = layoutOf(film);
  const room = height - BAND_PX;
  const anterior = anteriorOf(frames, view.orientation, result);
  const size = { width: SIDE_PX, height };
  const band = { x: 0, y: room, width: SIDE_PX, height: BAND_PX };
  const words =
    textShapes(paceOf(result, speed), { x: SIDE_PX - 12, y: room + 23, size: 13, align: 1 }) +
    textShapes(RESEARCH_NOTICE, { x: 12, y: room + 45, size: 13 });
  const marks = anterior ? sideMarks(anterior, room) : [];
  const unchanging = await Promise.all([...marks, drawLayer(words, band)]);

  async function draw(frame: Frame): Promise<Raster> {
    const time = view.fps ? ` · ${((1000 * frame.number) / view.fps).toFixed(2)} ms` : '';
    const number = textShapes(`Frame ${frame.number}${time}`, { x: 12, y: room + 23, size: 17 });
    const data = await loadSharp()(frame.jpeg)
      .resize(picture.width, picture.height, { fit: 'fill', kernel: 'cubic' })
      .extend({
        ...{ left: picture.x, right: SIDE_PX - picture.x - picture.width },
        ...{ top: picture.y, bottom: height - picture.y - picture.height },
      })
      .raw()
      .toBuffer();
    const layers = [
      outline ? await linesOf(frame, film, picture) : null,
      await drawLayer(number, { ...band, width: SIDE_PX / 2, height: BAND_PX / 2 }),
    ];
    for (const layer of [...layers, ...unchanging]) if (layer) layOver({ ...size, data }, layer);
    return { ...size, data };
  }
  async function* drawn(): AsyncGenerator<Raster> {
    for (const frame of frames) {
      signal?.throwIfAborted();
      yield await draw(frame);
    }
  }

  const folder = await mkdtemp(join(tmpdir(), 'rima-clip-'));
  try {
    await encodeClip(join(folder, 'clip.mp4'), drawn(), speed);
    return await readFile(join(folder, 'clip.mp4'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
