import type { Film, FrameOutline, FrameRange, Point, Result, View } from '@rima/contracts';
import { anteriorOf, midlinePath, OVERLAY, outlinePath } from '../overlay.js';
import { readFilm, type Frame, type Stored } from '../stored.js';
import { INK, PAGE, type Page } from './page.js';

const MOST_TILES = 8;
const GAP = 3;
const WIDTH = (PAGE.width - (MOST_TILES - 1) * GAP) / MOST_TILES;
/** The height shown, in lengths of the glottis. */
const ZOOM_OUT = 1.3;

/** Where a tile's middle lies in the frame, and the height that it shows. */
function framingOf(
  frames: readonly FrameOutline[],
  film: Film,
  { glottisBox }: View,
): Point & { span: number } {
  const line = frames.find(({ midline }) => midline)?.midline;
  if (line) {
    const [x0, y0, x1, y1] = line;
    return {
      x: (x0 + x1) / 2,
      y: (y0 + y1) / 2,
      span: ZOOM_OUT * Math.max(40, Math.hypot(x1 - x0, y1 - y0)),
    };
  }
  const { x, y, width, height } = glottisBox ?? { x: 0, y: 0, ...film };
  const span = Math.max(40, width, height) * (glottisBox ? ZOOM_OUT : 1);
  return { x: x + width / 2, y: y + height / 2, span };
}

/** Frames spread over a range, each turned so that posterior is at the top. */
export async function drawTiles(
  page: Page,
  stored: Stored,
  result: Result,
  range: FrameRange,
  { y, height }: { y: number; height: number },
): Promise<{ areSidesKnown: boolean }> {
  const { pdf } = page;
  const { film, view } = stored;
  const all = await readFilm(stored, range);
  const count = Math.min(MOST_TILES, all.length);
  const frames = Array.from(
    { length: count },
    (_, i) => all[Math.floor((i * all.length) / count)]!,
  );
  const anterior = anteriorOf(frames, view.orientation, result);
  const framing = framingOf(frames, film, view);
  const scale = (view.glottisBox ? height : Math.min(WIDTH, height)) / framing.span;
  const down = anterior ?? { x: 0, y: 1 };

  const drawTile = (frame: Frame, x: number): void => {
    pdf.rect(x, y, WIDTH, height).fill('#000');
    pdf.save().rect(x, y, WIDTH, height).clip();
    pdf.translate(x + WIDTH / 2, y + height / 2).scale(scale);
    pdf.transform(down.y, down.x, -down.x, down.y, 0, 0).translate(-framing.x, -framing.y);
    pdf.image(frame.jpeg, 0, 0, { width: film.width, height: film.height });
    pdf.lineWidth(0.5 / scale).lineJoin('round');
    if (frame.polygons.length > 0) pdf.path(outlinePath(frame)).stroke(OVERLAY.outline);
    pdf.dash(1.5 / scale, { space: 2.5 / scale });
    if (frame.midline) pdf.path(midlinePath(frame)).stroke(OVERLAY.midline);
    pdf.restore();
    for (const [letter, left] of anterior
      ? ([
          ['R', x],
          ['L', x + WIDTH - 9],
        ] as const)
      : []) {
      pdf.rect(left, y, 9, 9).fill('#000');
      page.write(letter, y + 0.8, {
        x: left,
        width: 9,
        size: 6.5,
        bold: true,
        colour: '#fff',
        align: 'center',
      });
    }
    const label = { x, width: WIDTH, size: 6, colour: INK.muted, align: 'center' } as const;
    page.write(`Frame ${frame.number}`, y + height + 1.5, label);
  };
  frames.forEach((frame, i) => drawTile(frame, PAGE.left + i * (WIDTH + GAP)));
  return { areSidesKnown: anterior !== null };
}
