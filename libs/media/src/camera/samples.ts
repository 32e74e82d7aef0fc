import type { Size } from '@rima/contracts';

/** A frame's values as the camera gave them, from the top left: grey, or red, green and blue. */
export interface Samples extends Size {
  readonly channels: 1 | 3;
  readonly data: Uint8Array | Uint16Array;
}

export interface Layout extends Size {
  /** The second of two and the fourth of four are passed over. */
  readonly channels: number;
  /** Of each sample. Those that fill no whole bytes are packed, highest bit first. */
  readonly bits: number;
  /** From one row to the next; without it, the rows have no padding. */
  readonly rowBytes?: number;
  readonly bigEndian?: boolean;
  readonly blueFirst?: boolean;
  readonly bottomUp?: boolean;
}

/** The stored frame is mirrored first, and then its rows may become columns. */
export interface Turn {
  readonly mirrorX?: boolean;
  readonly mirrorY?: boolean;
  readonly transpose?: boolean;
}

export function bytesOfRow({ width, channels, bits, rowBytes }: Layout): number {
  return rowBytes ?? (width * channels * bits) / 8;
}

export function bytesOfFrame(layout: Layout): number {
  return Math.ceil(bytesOfRow(layout) * layout.height);
}

/** Takes the rows' padding from the room that a header gives each frame. */
export function paddedTo(layout: Layout, frameBytes: number): Layout {
  const padding = frameBytes / layout.height - bytesOfRow(layout);
  const isPadded = padding > 0 && frameBytes % layout.height === 0;
  return isPadded ? { ...layout, rowBytes: frameBytes / layout.height } : layout;
}

function unpackRow(
  bytes: Uint8Array,
  firstBit: number,
  layout: Layout,
  row: Samples['data'],
): void {
  const { bits, bigEndian } = layout;
  const start = Math.floor(firstBit / 8);
  if (bits === 8) return row.set(bytes.subarray(start, start + row.length));
  if (bits === 16) {
    const [high, low] = bigEndian ? [start, start + 1] : [start + 1, start];
    for (let i = 0; i < row.length; i++) row[i] = (bytes[high + 2 * i]! << 8) | bytes[low + 2 * i]!;
    return;
  }
  let [next, held, heldBits] = [start + 1, bytes[start]!, 8 - (firstBit % 8)];
  for (let i = 0; i < row.length; i++) {
    for (; heldBits < bits; heldBits += 8) held = (held << 8) | bytes[next++]!;
    heldBits -= bits;
    row[i] = (held >> heldBits) & ((1 << bits) - 1);
  }
}

/** `bytes` must hold {@link bytesOfFrame}. */
export function unpack(bytes: Uint8Array, layout: Layout): Samples {
  const { width, height, channels: stored, blueFirst, bottomUp } = layout;
  const channels = stored < 3 ? 1 : 3;
  const Values = layout.bits > 8 ? Uint16Array : Uint8Array;
  const data = new Values(width * height * channels);
  const mixed =
    stored !== channels || (blueFirst && channels === 3) ? new Values(width * stored) : null;
  const rowBits = 8 * bytesOfRow(layout);
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width * channels, (y + 1) * width * channels);
    unpackRow(bytes, (bottomUp ? height - 1 - y : y) * rowBits, layout, mixed ?? row);
    for (let channel = 0; mixed && channel < channels; channel++) {
      const from = blueFirst ? channels - 1 - channel : channel;
      for (let x = 0; x < width; x++) row[x * channels + channel] = mixed[x * stored + from]!;
    }
  }
  return { width, height, channels, data };
}

export function turnedSize({ width, height }: Size, { transpose }: Turn): Size {
  return transpose ? { width: height, height: width } : { width, height };
}

export function turned(samples: Samples, turn: Turn): Samples {
  const { mirrorX, mirrorY, transpose } = turn;
  if (!mirrorX && !mirrorY && !transpose) return samples;
  const { channels, data: from } = samples;
  const rowLength = samples.width * channels;
  const steps = [mirrorX ? -channels : channels, mirrorY ? -rowLength : rowLength] as const;
  const [across, down] = transpose ? [steps[1], steps[0]] : steps;
  const origin = (mirrorX ? rowLength - channels : 0) + (mirrorY ? from.length - rowLength : 0);
  const { width, height } = turnedSize(samples, turn);
  const data = from.slice();
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0, at = origin + y * down; x < width; x++, at += across) {
      for (let channel = 0; channel < channels; channel++) data[to++] = from[at + channel]!;
    }
  }
  return { width, height, channels, data };
}
