import { inflateSync } from 'node:zlib';
import { InputError } from '@rima/contracts';
import { decodeBlosc, unshuffle } from './blosc.js';
import { leavesOf, messageOf, padded, tagged, type Hdf5Object } from './objects.js';
import { damaged, foreign, uint64, type Source, type Span } from './source.js';

const [DATASPACE, DATATYPE, LAYOUT, FILTERS] = [0x01, 0x03, 0x08, 0x0b];
const [DEFLATE, SHUFFLE, BLOSC] = [1, 2, 32001];
const [INTEGER, FLOAT, VARIABLE_LENGTH] = [0, 1, 9];
const [CONTIGUOUS, CHUNKED] = [1, 2];
const MOST_CHUNK_BYTES = 2 ** 26;
/** Neither deflate nor BloscLZ packs tighter, so a larger size is only a header's word. */
const MOST_RATIO = 1100;

export interface Dataset {
  readonly shape: readonly number[];
  /** As NumPy spells it, such as "<f4"; "row" for bytes of variable length. */
  readonly type: string;
  readonly read: () => Buffer;
}

const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

function filtersOf(message: Buffer | undefined): number[] {
  if (!message) return [];
  if (message[0] !== 1) throw foreign('its list of filters is not of version 1');
  let at = 8;
  return Array.from({ length: message.readUInt8(1) }, () => {
    const id = message.readUInt16LE(at);
    at += 8 + padded(message.readUInt16LE(at + 2)) + padded(4 * message.readUInt16LE(at + 6));
    return id;
  });
}

function undo(filter: number, bytes: Buffer, length: number, itemBytes: number): Buffer {
  if (filter === BLOSC) return decodeBlosc(bytes, length);
  if (filter === SHUFFLE) return unshuffle(bytes, itemBytes, Buffer.alloc(bytes.length));
  if (filter !== DEFLATE) throw foreign(`it needs filter ${filter}`);
  try {
    return inflateSync(bytes, { maxOutputLength: length });
  } catch {
    throw damaged('a chunk cannot be unpacked');
  }
}

function readChunks(
  source: Source,
  layout: Buffer,
  filters: readonly number[],
  shape: readonly number[],
  itemBytes: number,
): Buffer {
  const rank = shape.length;
  if (layout[2] !== rank + 1) throw damaged('chunks do not fit their array');
  const chunk = shape.map((_, axis) => layout.readUInt32LE(11 + 4 * axis));
  const chunkBytes = product(chunk) * itemBytes;
  if (!(chunkBytes > 0 && chunkBytes <= MOST_CHUNK_BYTES))
    throw damaged(`a chunk would have ${chunkBytes} bytes`);
  const chunks = leavesOf(source, uint64(layout, 3), 16 + 8 * rank).map(({ key, address }) => ({
    address,
    stored: key.readUInt32LE(0),
    skipped: key.readUInt32LE(4),
    corner: shape.map((_, axis) => uint64(key, 8 + 8 * axis)),
  }));
  const fitting = chunks.filter(
    ({ corner, stored }) =>
      stored * MOST_RATIO >= chunkBytes &&
      stored <= Math.min(source.size, 2 * chunkBytes + 1024) &&
      corner.every((at, axis) => at < shape[axis]! && at % chunk[axis]! === 0),
  );
  const wanted = product(shape.map((size, axis) => Math.ceil(size / chunk[axis]!)));
  if (chunks.length !== wanted || new Set(fitting.map(({ corner }) => corner.join())).size < wanted)
    throw damaged('chunks of an array are missing');

  const whole = Buffer.alloc(product(shape) * itemBytes);
  for (const { address, stored, skipped, corner } of chunks) {
    const bytes = filters.reduceRight(
      (packed, id, i) => (skipped & (1 << i) ? packed : undo(id, packed, chunkBytes, itemBytes)),
      source.read(address, stored),
    );
    if (bytes.length !== chunkBytes) throw damaged('a chunk has the wrong size');
    // A chunk may reach past the array's edge.
    const place = (axis: number, from: number, to: number): void => {
      const count = Math.min(chunk[axis]!, shape[axis]! - corner[axis]!);
      const [first, target] = [from * chunk[axis]!, to * shape[axis]! + corner[axis]!];
      if (axis < rank - 1) for (let i = 0; i < count; i++) place(axis + 1, first + i, target + i);
      else bytes.copy(whole, target * itemBytes, first * itemBytes, (first + count) * itemBytes);
    };
    place(0, 0, 0);
  }
  return whole;
}

function typeOf(message: Buffer): string {
  const [kind, bits] = [message.readUInt8(0) & 15, message.readUInt8(1)];
  if (kind === VARIABLE_LENGTH) return 'row';
  if (kind !== INTEGER && kind !== FLOAT) throw foreign('an array does not hold numbers');
  const letter = kind === FLOAT ? 'f' : bits & 8 ? 'i' : 'u';
  return `${bits & 1 ? '>' : '<'}${letter}${message.readUInt32LE(4)}`;
}

/** @param mostValues Arrays with more are refused. */
export function datasetOf(source: Source, object: Hdf5Object, mostValues: number): Dataset {
  const [space, type, layout] = [DATASPACE, DATATYPE, LAYOUT].map((id) => messageOf(object, id));
  if (!space || !type || layout?.[0] !== 3) throw foreign('an array lacks its description');
  const [rank, itemBytes] = [space.readUInt8(1), type.readUInt32LE(4)];
  if (rank < 1 || rank > 4 || itemBytes < 1 || itemBytes > 16)
    throw foreign(`an array has ${rank} axes, and values of ${itemBytes} bytes`);
  const first = space[0] === 1 ? 8 : 4;
  const shape = Array.from({ length: rank }, (_, axis) => uint64(space, first + 8 * axis));
  if (!(product(shape) > 0 && product(shape) <= mostValues)) {
    throw new InputError(
      `An array in the HDF5 file has ${shape.join('×')} values; it may have 1 to ${mostValues}.`,
    );
  }
  return {
    shape,
    type: typeOf(type),
    read() {
      if (layout[1] === CONTIGUOUS)
        return source.read(uint64(layout, 2), product(shape) * itemBytes);
      if (layout[1] !== CHUNKED) throw foreign('an array is neither contiguous nor in chunks');
      return readChunks(source, layout, filtersOf(messageOf(object, FILTERS)), shape, itemBytes);
    },
  };
}

/** Where the bytes of a dataset's first row of variable length lie, in the global heap. */
export function rowOf(source: Source, dataset: Dataset): Span {
  const reference = dataset.read();
  const [length, heap] = [reference.readUInt32LE(0), uint64(reference, 4)];
  const end = heap + uint64(tagged(source, heap, 16, 'GCOL'), 8);
  for (let at = heap + 16, tries = 0; at < end && tries < 0xffff; tries++) {
    const head = source.read(at, 16);
    if (head.readUInt16LE(0) === reference.readUInt32LE(12) && uint64(head, 8) === length)
      return { start: at + 16, length };
    at += 16 + padded(uint64(head, 8));
  }
  throw damaged('its pickle is missing');
}
