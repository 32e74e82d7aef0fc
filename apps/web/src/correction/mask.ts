import type { FrameOutline, Point, Size } from '@rima/contracts';

/** A frame's mask while it is painted. Runs count pixels outside, inside, outside and so on, row by row. */
export class Mask {
  private readonly pixels: Uint8Array;

  constructor(
    private readonly size: Size,
    runs: readonly number[] = [],
  ) {
    this.pixels = new Uint8Array(size.width * size.height);
    let at = 0;
    runs.forEach((length, index) => this.pixels.fill(index % 2, at, (at += length)));
  }

  /** The pixels whose middles lie inside the outline. */
  static within(size: Size, polygons: FrameOutline['polygons']): Mask {
    const mask = new Mask(size);
    for (let row = 0; row < size.height; row++) {
      const y = row + 0.5;
      const crossings = polygons
        .flatMap((points) =>
          points.flatMap((x1, i) => {
            const [y1, x2, y2] = [points[i + 1]!, points.at(i - 2)!, points.at(i - 1)!];
            return i % 2 === 0 && y1 > y !== y2 > y
              ? [x1 + ((y - y1) * (x2 - x1)) / (y2 - y1)]
              : [];
          }),
        )
        .sort((a, b) => a - b);
      for (let i = 0; i < crossings.length; i += 2)
        mask.fillRow(row, crossings[i]!, crossings[i + 1]!, 1);
    }
    return mask;
  }

  stroke(from: Point, to: Point, radius: number, value: 0 | 1): void {
    const steps = Math.max(1, Math.ceil(2 * Math.hypot(to.x - from.x, to.y - from.y)));
    for (let step = 0; step <= steps; step++) {
      const [x, y] = [
        from.x + ((to.x - from.x) * step) / steps,
        from.y + ((to.y - from.y) * step) / steps,
      ];
      for (
        let row = Math.max(0, Math.round(y - radius));
        row < Math.min(this.size.height, Math.round(y + radius));
        row++
      ) {
        const half = Math.sqrt(Math.max(0, radius ** 2 - (row + 0.5 - y) ** 2));
        this.fillRow(row, x - half, x + half, value);
      }
    }
  }

  runs(): number[] {
    const runs = [];
    for (
      let at = 0, next;
      (next = this.pixels.indexOf((runs.length + 1) % 2, at)) >= 0 || runs.length % 2;
      at = next
    ) {
      if (next < 0) next = this.pixels.length;
      runs.push(next - at);
    }
    return runs;
  }

  private fillRow(row: number, from: number, to: number, value: number): void {
    const { width } = this.size;
    const [start, end] = [from, to].map(
      (x) => row * width + Math.max(0, Math.min(width, Math.round(x))),
    );
    this.pixels.fill(value, start, end);
  }
}

/** An SVG path that covers the runs' pixels. */
export function runsPath(runs: readonly number[], width: number): string {
  let [path, at] = ['', 0];
  runs.forEach((length, index) => {
    const end = at + length;
    while (index % 2 && at < end) {
      const piece = Math.min(end - at, width - (at % width));
      path += `M${at % width} ${Math.floor(at / width)}h${piece}v1h${-piece}z`;
      at += piece;
    }
    at = end;
  });
  return path;
}
