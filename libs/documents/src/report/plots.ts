import { formatValue, type Box, type FrameRange, type View } from '@rima/contracts';
import { encodePng, heatMap } from '@rima/media';
import { scaleLinear } from 'd3-scale';
import type { Stored } from '../stored.js';
import { INK, type Page } from './page.js';

const CURVES = [
  { key: 'areaPx', name: 'total', colour: INK.text, dash: 0 },
  { key: 'leftPx', name: 'left', colour: '#0072b2', dash: 0 },
  { key: 'rightPx', name: 'right', colour: '#d55e00', dash: 2 },
] as const;
const TICK = { size: 6, colour: INK.muted };
/** Frames are widened in the picture itself, since some readers would blur them. */
const PICTURE_WIDTH_PX = 1200;

function labelLeft(page: Page, text: string, box: Box, y: number, bold = false): void {
  const style = { ...TICK, x: box.x - 43, width: 40, align: 'right' } as const;
  page.write(text, y - 3.6, bold ? { ...style, bold, colour: INK.text } : style);
}

export function drawArea(page: Page, view: View, { start, end }: FrameRange, box: Box): void {
  const { pdf } = page;
  const most = Math.max(1, ...view.areaPx.slice(start, end).map((area) => area ?? 0));
  const x = scaleLinear([start - 0.5, end - 0.5], [box.x, box.x + box.width]);
  const y = scaleLinear([0, 1.08 * most], [box.y + box.height, box.y]);
  for (const tick of y.ticks(4)) {
    pdf
      .moveTo(box.x, y(tick))
      .lineTo(box.x + box.width, y(tick))
      .lineWidth(0.3)
      .stroke(INK.rule);
    labelLeft(page, String(tick), box, y(tick));
  }
  CURVES.forEach(({ key, name, colour, dash }, place) => {
    const values = view[key]?.slice(start, end);
    if (!values) return;
    const legend = box.x + box.width - 135 + 48 * place;
    page.write(name, box.y - 9.5, { x: legend + 17, width: 30, size: 7 });
    pdf.save().lineWidth(0.8).lineJoin('round');
    if (dash) pdf.dash(dash, { space: 1.2 });
    pdf.moveTo(legend, box.y - 5).lineTo(legend + 14, box.y - 5);
    values.forEach((value, i) => {
      const isJoined = typeof values[i - 1] === 'number';
      if (value !== null) pdf[isJoined ? 'lineTo' : 'moveTo'](x(start + i), y(value));
    });
    pdf.stroke(colour).restore();
  });
}

const zoomFor = ({ start, end }: FrameRange): number => Math.ceil(PICTURE_WIDTH_PX / (end - start));

export async function drawPhonovibrogram(
  page: Page,
  { read, view }: Stored,
  range: FrameRange,
  box: Box,
): Promise<void> {
  const { rows, mostPx } = view.phonovibrogram!;
  const bytes = await read('phonovibrogram.bin', {
    start: range.start * rows,
    end: range.end * rows,
  });
  const zoom = zoomFor(range);
  const picture = heatMap({ width: zoom * (range.end - range.start), height: rows }, (x, y) => {
    const frame = Math.floor(x / zoom);
    return view.areaPx[range.start + frame] === null ? NaN : bytes[frame * rows + y]! / 255;
  });
  page.pdf.image(await encodePng(picture), box.x, box.y, { width: box.width, height: box.height });
  ['anterior', 'Left', 'posterior', 'Right', 'anterior'].forEach((text, i) =>
    labelLeft(page, text, box, box.y + 3 + ((box.height - 6) * i) / 4, i % 2 === 1),
  );

  const legend = box.x + box.width - 85;
  const colours = await encodePng(heatMap({ width: 64, height: 1 }, (x) => x / 63));
  page.pdf.image(colours, legend, box.y - 8, { width: 50, height: 5 });
  page.write('0', box.y - 9.2, { ...TICK, x: legend - 7, width: 7 });
  page.write(`${formatValue(mostPx)} px`, box.y - 9.2, { ...TICK, x: legend + 53, width: 35 });
}

/** The line nearest to the middle, and its share of the glottis's length from the posterior end. */
export function kymogramLine({ lines }: NonNullable<View['kymogram']>): {
  line: number;
  share: number;
} {
  return { line: lines >> 1, share: ((lines >> 1) + 0.5) / lines };
}

export async function drawKymogram(
  page: Page,
  { read, view }: Stored,
  range: FrameRange,
  box: Box,
): Promise<void> {
  const { samples, halfWidthPx } = view.kymogram!;
  const first = kymogramLine(view.kymogram!).line * view.frames;
  const bytes = await read('kymogram.bin', {
    start: (first + range.start) * samples,
    end: (first + range.end) * samples,
  });
  const zoom = zoomFor(range);
  const width = zoom * (range.end - range.start);
  const data = new Uint8Array(width * samples).map(
    (_, pixel) => bytes[Math.floor((pixel % width) / zoom) * samples + Math.floor(pixel / width)]!,
  );
  page.pdf.image(await encodePng({ width, height: samples, data }), box.x, box.y, {
    width: box.width,
    height: box.height,
  });
  page.pdf.rect(box.x, box.y, box.width, box.height).lineWidth(0.4).stroke(INK.muted);
  [`${halfWidthPx} px`, 'Left', 'midline', 'Right', `${halfWidthPx} px`].forEach((text, i) =>
    labelLeft(page, text, box, box.y + 3 + ((box.height - 6) * i) / 4, i % 2 === 1),
  );
}

/** Under a plot: milliseconds from the video's first frame, or frames if the capture rate is unknown. */
export function drawTimeAxis(
  page: Page,
  { fps, firstFrame }: View,
  { start, end }: FrameRange,
  box: Box,
): void {
  const timeOf = (index: number): number => (firstFrame + index) * (fps ? 1000 / fps : 1);
  const x = scaleLinear([timeOf(start - 0.5), timeOf(end - 0.5)], [box.x, box.x + box.width]);
  const y = box.y + box.height;
  for (const tick of x.ticks(10).filter((time) => fps || Number.isInteger(time))) {
    page.pdf
      .moveTo(x(tick), y)
      .lineTo(x(tick), y + 2.5)
      .lineWidth(0.4)
      .stroke(INK.muted);
    page.write(String(tick), y + 3, { ...TICK, x: x(tick) - 20, width: 40, align: 'center' });
  }
  page.write(fps ? 'Time in the video, ms' : 'Frame', y + 10.5, {
    ...TICK,
    x: box.x,
    width: box.width,
    align: 'center',
  });
}
