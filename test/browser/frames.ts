import { join } from 'node:path';
import { encodeVideo } from '@rima/media';
import { createPhantom, writePhantom } from '@rima/phantom';

const BITS = 10;
const CELL = 8;

/** A phantom whose frames carry their numbers, as light and dark squares in the bottom left corner. */
export async function writeNumberedPhantom(folder: string, options) {
  const files = await writePhantom(folder, options);
  function* numbered() {
    let number = 0;
    for (const frame of createPhantom(options).frames()) {
      const data = frame.data.slice();
      for (let y = frame.height - CELL; y < frame.height; y++)
        for (let x = 0; x < BITS * CELL; x++)
          data[y * frame.width + x] = (number >> Math.floor(x / CELL)) & 1 ? 200 : 30;
      number++;
      yield { ...frame, data };
    }
  }
  const video = join(folder, 'numbered.mp4');
  await encodeVideo(video, numbered(), { fps: 25, lossless: true });
  return { ...files, video };
}

/** All that a screen and the plots say of the frame, read in one instant. */
export function readScreens(page, height: number) {
  return page.evaluate(
    ([bits, cell, height]) =>
      [...document.querySelectorAll('.screen')].map((screen, side) => {
        const context = screen.querySelector('canvas').getContext('2d');
        const matrix = screen.querySelector('g').getCTM();
        const levels = Array.from({ length: bits }, (_, bit) => {
          const { x, y } = new DOMPoint((bit + 0.5) * cell, height - cell / 2).matrixTransform(
            matrix,
          );
          return context.getImageData(x, y, 1, 1).data[1];
        });
        const areas = [...screen.querySelectorAll('polygon')].map(({ points }) => {
          const corners = [...points];
          return (
            corners.reduce(
              (sum, a, i) => sum + a.x * corners.at(i - 1).y - a.y * corners.at(i - 1).x,
              0,
            ) / 2
          );
        });
        // Each cursor's time, read against the labels of its own plot's axis.
        const cursors = [...document.querySelectorAll('.pointing .cursor')].map((cursor) => {
          const labels = [
            ...cursor.closest('.chart').querySelectorAll('svg > g > g:last-child > text'),
          ].slice(0, 2);
          const [[x0, t0], [x1, t1]] = labels.map((label) => [
            label.getScreenCTM().e + label.x.baseVal[0].value,
            Number(label.textContent.replace('−', '-')),
          ]);
          const msPerPixel = (t1 - t0) / (x1 - x0);
          return {
            ms: t0 + (cursor.getBoundingClientRect().left + 1 - x0) * msPerPixel,
            msPerPixel,
          };
        });
        return {
          picture: levels.reduce((number, level, bit) => number + (level > 115 ? 2 ** bit : 0), 0),
          label: Number(
            document.querySelectorAll('.frame-number')[side].textContent.replace('Frame ', ''),
          ),
          outlineArea: Math.abs(areas.reduce((sum, area) => sum + area, 0)),
          plottedArea: Number(document.querySelector('.swatch.total b')?.textContent),
          cursors,
        };
      }),
    [BITS, CELL, height],
  );
}
