import type { Box, FrameRange, Result, View } from '@rima/contracts';
import { clamp } from '@rima/signal';
import type { Stored } from '../stored.js';
import { INK, PAGE, type Page } from './page.js';
import { drawArea, drawKymogram, drawPhonovibrogram, drawTimeAxis, kymogramLine } from './plots.js';
import { drawTiles } from './tiles.js';

const CYCLES_SHOWN = 8;
const FRAMES_SHOWN = { usual: 240, most: 600 };
const [TITLE, BELOW_TILES, BELOW_PLOT, AXIS] = [12, 13, 6, 13];
const MOST_HEIGHT = 92;
const LABELS_WIDTH = 32;

/** Indices of a cycle, and of the stretch that it starts, in the middle of what was measured. */
function shownOf(view: View): { cycle: FrameRange | null; stretch: FrameRange } {
  const { frames, firstFrame, steadyFrames: steady, areaPx } = view;
  const from = (start: number, length: number): FrameRange => ({
    start,
    end: Math.min(frames, start + Math.min(length, FRAMES_SHOWN.most)),
  });
  const measured = view.cycles.filter(
    ([start, period]) =>
      steady &&
      start >= Math.max(0, steady.start - firstFrame) &&
      start + period <= steady.end - firstFrame,
  );
  const cycles = measured
    .slice(Math.max(0, (measured.length - CYCLES_SHOWN) >> 1))
    .slice(0, CYCLES_SHOWN);
  if (!cycles[0]) {
    const opens = steady ? steady.start - firstFrame : areaPx.findIndex(Boolean);
    const start = clamp(opens, 0, Math.max(0, frames - FRAMES_SHOWN.usual));
    return { cycle: null, stretch: from(start, FRAMES_SHOWN.usual) };
  }
  const [opening, period] = cycles[0];
  const length = cycles.reduce((total, cycle) => total + cycle[1], 1);
  const start = Math.floor(opening);
  return { cycle: from(start, Math.ceil(period) + 1), stretch: from(start, Math.ceil(length)) };
}

function drawTitle(page: Page, y: number, title: string, explanation: string): void {
  page.write(title, y, { size: 7.5, bold: true });
  const indent = page.pdf.widthOfString(title) + 5;
  page.write(explanation, y + 0.5, {
    x: PAGE.left + indent,
    width: PAGE.width - indent,
    size: 7,
    colour: INK.muted,
  });
}

/** Fills the room between two heights as far as it needs; returns where it ends. */
export async function drawPictures(
  page: Page,
  stored: Stored,
  result: Result,
  top: number,
  bottom: number,
): Promise<number> {
  const { view } = stored;
  const { cycle, stretch } = shownOf(view);
  const plots: [title: string, explanation: string, draw: (box: Box) => unknown][] = [];
  if (view.areaPx.slice(stretch.start, stretch.end).some((area) => area !== null))
    plots.push(['Glottal area', 'in pixels', (box) => drawArea(page, view, stretch, box)]);
  if (view.phonovibrogram) {
    const explanation = "each fold's distance from the midline";
    plots.push([
      'Phonovibrogram',
      explanation,
      (box) => drawPhonovibrogram(page, stored, stretch, box),
    ]);
  }
  if (view.kymogram) {
    const percent = Math.round(100 * kymogramLine(view.kymogram).share);
    const explanation = `across the glottis, at ${percent} % of its length from the posterior end`;
    plots.push(['Kymogram', explanation, (box) => drawKymogram(page, stored, stretch, box)]);
  }
  const around = TITLE + BELOW_TILES + plots.length * (TITLE + BELOW_PLOT) + AXIS;
  const height = Math.min(MOST_HEIGHT, (bottom - top - around) / (plots.length + 1));

  const { areSidesKnown } = await drawTiles(page, stored, result, cycle ?? stretch, {
    y: top + TITLE,
    height,
  });
  const legend = [
    view.glottisBox && `outline in green${view.kymogram ? ', midline dashed' : ''}`,
    areSidesKnown
      ? "posterior at the top; left and right are the patient's throughout"
      : 'the sides are not known',
  ];
  drawTitle(page, top, cycle ? 'One cycle' : 'Frames', legend.filter(Boolean).join('; '));
  let y = top + TITLE + height + BELOW_TILES;
  for (const [i, [title, explanation, draw]] of plots.entries()) {
    const box = {
      x: PAGE.left + LABELS_WIDTH,
      y: y + TITLE,
      width: PAGE.width - LABELS_WIDTH,
      height,
    };
    drawTitle(page, y, title, explanation);
    await draw(box);
    if (i === plots.length - 1) drawTimeAxis(page, view, stretch, box);
    y += TITLE + height + BELOW_PLOT;
  }
  return plots.length > 0 ? y + AXIS : y;
}
