// Blosc 1's chunk format, with its own codec, BloscLZ. The WebAssembly build in numcodecs
// gives no error for a damaged chunk.
import { damaged, foreign } from './source.js';

const HEADER_BYTES = 16;
const [SHUFFLED, COPIED, BIT_SHUFFLED, UNSPLIT] = [1, 2, 4, 16];
const FAR = 8191;

const broken = (): Error => damaged('a Blosc chunk cannot be unpacked');

/** The first bytes of all values come first, then the second bytes, and so on. */
export function unshuffle(bytes: Uint8Array, itemBytes: number, out: Buffer): Buffer {
  const count = Math.floor(bytes.length / itemBytes);
  for (let byte = 0, from = 0; byte < itemBytes; byte++) {
    for (let i = 0, to = byte; i < count; i++, to += itemBytes) out[to] = bytes[from++]!;
  }
  out.set(bytes.subarray(count * itemBytes), count * itemBytes);
  return out;
}

/** Runs of up to 32 literal bytes, and copies of what came before. It must fill `out` exactly. */
function decodeLz(packed: Uint8Array, out: Uint8Array): void {
  let [from, to] = [0, 0];
  const next = (): number => {
    if (from >= packed.length) throw broken();
    return packed[from++]!;
  };
  while (from < packed.length) {
    const control = from === 0 ? next() & 31 : next();
    if (control < 32) {
      for (let i = 0; i <= control; i++) out[to++] = next();
      continue;
    }
    let length = (control >> 5) + 2;
    if (length === 9) for (let more = 255; more === 255;) length += more = next();
    let back = ((control & 31) << 8) + next();
    if (back === FAR) back += (next() << 8) + next();
    if (++back > to || to + length > out.length) throw broken();
    if (back === 1) out.fill(out[to - 1]!, to, (to += length));
    else for (const end = to + length; to < end; to++) out[to] = out[to - back]!;
  }
  if (to !== out.length) throw broken();
}

/** @param length What the chunk must unpack to. */
export function decodeBlosc(chunk: Buffer, length: number): Buffer {
  const numberAt = (at: number): number => {
    if (at + 4 > chunk.length) throw broken();
    return chunk.readUInt32LE(at);
  };
  if (numberAt(4) !== length || numberAt(12) !== chunk.length) throw broken();
  const [flags, itemBytes, blockBytes] = [chunk[2]!, chunk[3]!, numberAt(8)];
  if (flags & COPIED && chunk.length !== HEADER_BYTES + length) throw broken();
  if (flags & COPIED) return chunk.subarray(HEADER_BYTES);
  if (chunk[0]! > 2 || flags >> 5 !== 0 || flags & BIT_SHUFFLED)
    throw foreign('its Blosc chunks are not packed with BloscLZ and the byte shuffle');
  if (blockBytes === 0 || blockBytes > length || itemBytes === 0) throw broken();

  const whole = Buffer.alloc(length);
  const scratch = Buffer.alloc(blockBytes);
  const maySplit = !(flags & UNSPLIT) && itemBytes <= 16 && blockBytes / itemBytes >= 128;
  for (let start = 0, index = 0; start < length; start += blockBytes, index++) {
    const block = scratch.subarray(0, Math.min(blockBytes, length - start));
    const streamBytes = block.length / (maySplit && block.length === blockBytes ? itemBytes : 1);
    if (!Number.isInteger(streamBytes)) throw broken();
    let at = numberAt(HEADER_BYTES + 4 * index);
    for (let filled = 0; filled < block.length; filled += streamBytes) {
      const size = numberAt(at);
      const packed = chunk.subarray(at + 4, (at += 4 + size));
      if (packed.length !== size) throw broken();
      if (size === streamBytes) block.set(packed, filled);
      else decodeLz(packed, block.subarray(filled, filled + streamBytes));
    }
    if (flags & SHUFFLED) unshuffle(block, itemBytes, whole.subarray(start));
    else whole.set(block, start);
  }
  return whole;
}
