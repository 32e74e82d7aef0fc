import { interpolateInferno } from 'd3-scale-chromatic';
import { useEffect, useState, type ReactNode } from 'react';
import type { RemoteFile } from '../player/pieces';
import type { Scales } from './plot';

/** Bytes, column after column. */
export interface Columns {
  readonly file: RemoteFile;
  readonly offset: number;
  readonly rows: number;
  readonly count: number;
  /** The first column's place on the x axis, and the step to the next. */
  readonly first: number;
  readonly step: number;
  /** A grey picture is dark where the glottis is; a coloured one is bright where something happens. */
  readonly isGrey?: boolean;
}

const MOST_COLUMNS = 1000;

const paletteOf = (colour: (level: number) => number[]): Uint32Array =>
  new Uint32Array(
    Uint8Array.from(Array.from({ length: 256 }, (_, level) => [...colour(level), 255]).flat())
      .buffer,
  );
const GREY = paletteOf((level) => [level, level, level]);
const HEAT = paletteOf((level) =>
  interpolateInferno(level / 255)
    .match(/\w\w/g)!
    .map((hex) => parseInt(hex, 16)),
);

/** Where columns share a pixel, the extreme one shows: picking some would draw a slow vibration that is not there. */
function toPicture(bytes: Uint8Array, { rows, isGrey }: Columns): string {
  const count = bytes.length / rows;
  const width = Math.min(count, MOST_COLUMNS);
  const image = new ImageData(width, rows);
  const pixels = new Uint32Array(image.data.buffer);
  const [palette, pick] = isGrey ? [GREY, Math.min] : [HEAT, Math.max];
  for (let x = 0; x < width; x++) {
    const [from, to] = [
      Math.floor((x * count) / width) * rows,
      Math.floor(((x + 1) * count) / width) * rows,
    ];
    for (let row = 0; row < rows; row++) {
      let level = bytes[from + row]!;
      for (let at = from + rows + row; at < to; at += rows) level = pick(level, bytes[at]!);
      pixels[row * width + x] = palette[level]!;
    }
  }
  const canvas = Object.assign(document.createElement('canvas'), { width, height: rows });
  canvas.getContext('2d', { willReadFrequently: true })!.putImageData(image, 0, 0);
  return canvas.toDataURL();
}

/** Until new columns have come, the old ones stay where they belong in time. */
export function Raster({
  columns,
  scales: { x, width, height },
}: {
  columns: Columns;
  scales: Scales;
}): ReactNode {
  const { first, step, count } = columns;
  const columnAt = (pixel: number): number => (pixel - x(first)) / (x(first + step) - x(first));
  const [start, end] = [
    Math.max(0, Math.floor(columnAt(0))),
    Math.min(count, Math.ceil(columnAt(width)) + 1),
  ];
  const [drawn, setDrawn] = useState<{ start: number; end: number; href?: string }>();
  useEffect(() => {
    if (start >= end) return;
    const { file, offset, rows } = columns;
    let isWanted = true;
    // Each picture is drawn in a task of its own, so that scrubbing is not held up.
    const later = (work: () => string | undefined): unknown =>
      setTimeout(() => isWanted && setDrawn({ start, end, href: work() }));
    file.read(offset + start * rows, offset + end * rows).then(
      (bytes) => later(() => toPicture(bytes, columns)),
      () => later(() => undefined),
    );
    return () => {
      isWanted = false;
    };
  }, [columns, start, end]);
  if (!drawn) return null;
  if (!drawn.href)
    return (
      <text x={8} y={20}>
        This picture could not be loaded.
      </text>
    );
  const [left, right] = [drawn.start, drawn.end].map((column) =>
    x(first + (column - 0.5) * step),
  ) as [number, number];
  return (
    <image
      href={drawn.href}
      x={left}
      width={right - left}
      height={height}
      preserveAspectRatio="none"
    />
  );
}
