import type { Box } from '@rima/contracts';
import { loadSharp, type Raster } from '@rima/media';

/** Red, green, blue and opacity, for a part of a picture. */
export interface Layer extends Box {
  readonly data: Uint8Array;
}

/** The part of some SVG shapes that lies in a box of whole pixels. They are white unless they say otherwise. */
export async function drawLayer(shapes: string, box: Box): Promise<Layer> {
  const { x, y, width, height } = box;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="${x} ${y} ${width} ${height}" fill="#fff">${shapes}</svg>`;
  return { ...box, data: await loadSharp()(Buffer.from(svg)).raw().toBuffer() };
}

/** Changes an RGB picture in place. sharp would blend every pixel of it, where a layer covers few. */
export function layOver({ width, data }: Raster, layer: Layer): void {
  for (let pixel = 0; pixel < layer.width * layer.height; pixel++) {
    const opacity = layer.data[4 * pixel + 3]! / 255;
    if (opacity === 0) continue;
    const at =
      3 * ((layer.y + Math.floor(pixel / layer.width)) * width + layer.x + (pixel % layer.width));
    for (let colour = 0; colour < 3; colour++)
      data[at + colour]! += Math.round(
        (layer.data[4 * pixel + colour]! - data[at + colour]!) * opacity,
      );
  }
}
