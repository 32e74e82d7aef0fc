// A pickle is a program. This reads the few instructions with which Python stores a list of NumPy
// arrays, as a description: no name is looked up, nothing is called, and the arrays stay on disk.
import { InputError } from '@rima/contracts';
import { uint64, type Source, type Span } from '../hdf5/source.js';

const WINDOW_BYTES = 4096;
const MOST_STEPS = 5_000_000;
const MOST_TEXT_BYTES = 255;
const KNOWN_NAMES =
  /^numpy\.(dtype|ndarray|_?core\.(multiarray\._reconstruct|numeric\._frombuffer))$/;

export interface PickledArray {
  readonly shape: readonly number[];
  /** Such as "<f4". */
  readonly type: string;
  readonly isFortran: boolean;
  readonly data: Span;
}

class Name {
  constructor(readonly last: string) {}
}

class Stored implements Span {
  constructor(
    readonly start: number,
    readonly length: number,
  ) {}
}

/** A call that Python would make, and the state that it would then set. */
class Call {
  state: unknown[] = [];
  constructor(
    readonly name: string,
    readonly parameters: unknown[],
  ) {}
}

function refused(detail: string): InputError {
  return new InputError(`The pickle in the HDF5 file is not a whole list of arrays: ${detail}.`);
}

function nameOf(module: unknown, name: unknown): Name {
  if (typeof module !== 'string' || typeof name !== 'string') throw refused('a name is no text');
  if (KNOWN_NAMES.test(`${module}.${name}`)) return new Name(name);
  throw refused(
    `it names ${JSON.stringify(`${module}.${name}`)}, and Rima runs no code from files`,
  );
}

function listOf(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw refused('a list is expected');
  return value;
}

class Cursor {
  private window: Buffer = Buffer.alloc(0);
  private windowStart = 0;
  private at: number;
  private readonly end: number;

  constructor(
    private readonly source: Source,
    { start, length }: Span,
  ) {
    [this.at, this.end] = [start, start + length];
  }

  skip(length: number): Stored {
    if (this.at + length > this.end) throw refused('it ends early');
    return new Stored((this.at += length) - length, length);
  }

  take(length: number): Buffer {
    const { start } = this.skip(length);
    if (this.at > this.windowStart + this.window.length) {
      this.window = this.source.read(start, Math.min(WINDOW_BYTES, this.end - start));
      this.windowStart = start;
    }
    return this.window.subarray(start - this.windowStart, this.at - this.windowStart);
  }

  number(bytes: 1 | 2 | 4 | 8): number {
    return bytes === 8 ? uint64(this.take(8), 0) : this.take(bytes).readUIntLE(0, bytes);
  }

  text(length: number): string {
    if (length > MOST_TEXT_BYTES) throw refused('it holds a long text');
    return this.take(length).toString();
  }

  line(): string {
    for (let line = ''; line.length < MOST_TEXT_BYTES;) {
      const letter = this.text(1);
      if (letter === '\n') return line;
      line += letter;
    }
    throw refused('it holds a long text');
  }
}

/** The instructions of protocols 3 to 5, under their names in Python's pickletools. */
function describe(cursor: Cursor): unknown {
  const stack: unknown[] = [];
  const marks: number[] = [];
  const memo = new Map<number, unknown>();
  const last = (count: number): unknown[] => {
    if (!(count >= 0 && count <= stack.length)) throw refused('a value is missing');
    return stack.splice(stack.length - count);
  };
  const marked = (): unknown[] => last(stack.length - (marks.pop() ?? NaN));
  const append = (items: unknown[]): void => {
    const list = listOf(stack.at(-1));
    for (const item of items) list.push(item);
  };
  const call = ([name, parameters]: unknown[]): Call => {
    if (!(name instanceof Name)) throw refused('it calls what is not a name');
    return new Call(name.last, listOf(parameters));
  };
  const build = ([target, state]: unknown[]): Call => {
    if (!(target instanceof Call)) throw refused('it sets the state of no object');
    target.state = listOf(state);
    return target;
  };
  const values: Record<number, () => unknown> = {
    0x4e: () => null, // NONE
    0x88: () => true, // NEWTRUE
    0x89: () => false, // NEWFALSE
    0x4b: () => cursor.number(1), // BININT1
    0x4d: () => cursor.number(2), // BININT2
    0x4a: () => cursor.number(4) | 0, // BININT
    0x8c: () => cursor.text(cursor.number(1)), // SHORT_BINUNICODE
    0x58: () => cursor.text(cursor.number(4)), // BINUNICODE
    0x43: () => cursor.skip(cursor.number(1)), // SHORT_BINBYTES
    0x42: () => cursor.skip(cursor.number(4)), // BINBYTES
    0x96: () => cursor.skip(cursor.number(8)), // BYTEARRAY8
    0x5d: () => [], // EMPTY_LIST
    0x29: () => [], // EMPTY_TUPLE
    0x85: () => last(1), // TUPLE1
    0x86: () => last(2), // TUPLE2
    0x87: () => last(3), // TUPLE3
    0x74: marked, // TUPLE
    0x68: () => memo.get(cursor.number(1)), // BINGET
    0x6a: () => memo.get(cursor.number(4)), // LONG_BINGET
    0x63: () => nameOf(cursor.line(), cursor.line()), // GLOBAL
    0x93: () => nameOf(...(last(2) as [unknown, unknown])), // STACK_GLOBAL
    0x52: () => call(last(2)), // REDUCE
    0x62: () => build(last(2)), // BUILD
  };
  const actions: Record<number, () => unknown> = {
    0x80: () => cursor.skip(1), // PROTO
    0x95: () => cursor.skip(8), // FRAME
    0x28: () => marks.push(stack.length), // MARK
    0x61: () => append(last(1)), // APPEND
    0x65: () => append(marked()), // APPENDS
    0x94: () => memo.set(memo.size, stack.at(-1)), // MEMOIZE
    0x71: () => memo.set(cursor.number(1), stack.at(-1)), // BINPUT
    0x72: () => memo.set(cursor.number(4), stack.at(-1)), // LONG_BINPUT
  };
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const code = cursor.number(1);
    if (code === 0x2e) return last(1)[0]; // STOP
    if (values[code]) stack.push(values[code]());
    else if (actions[code]) actions[code]();
    else throw refused(`it holds the instruction 0x${code.toString(16)}`);
  }
  throw refused('it has too many instructions');
}

function toArray(item: unknown): PickledArray {
  if (!(item instanceof Call)) throw refused('an item is no array');
  const [, ...state] = item.state;
  const [buffer, bufferType, bufferShape, order] = item.parameters;
  const [shape, dtype, isFortran, data] =
    item.name === '_frombuffer' ? [bufferShape, bufferType, order === 'F', buffer] : state;
  const sizes = listOf(shape);
  const [byteOrder, kind] = dtype instanceof Call ? [dtype.state[1], dtype.parameters[0]] : [];
  if (
    !(data instanceof Stored) ||
    typeof byteOrder !== 'string' ||
    typeof kind !== 'string' ||
    sizes.length > 4 ||
    !sizes.every((size): size is number => typeof size === 'number' && size > 0)
  ) {
    throw refused('an item is no array of numbers');
  }
  if (sizes.reduce((bytes, size) => bytes * size, Number(kind.slice(1))) !== data.length)
    throw refused('an array does not fit its shape');
  return { shape: sizes, type: byteOrder + kind, isFortran: isFortran === true, data };
}

export function readPickledArrays(source: Source, pickle: Span): PickledArray[] {
  return listOf(describe(new Cursor(source, pickle))).map(toArray);
}
