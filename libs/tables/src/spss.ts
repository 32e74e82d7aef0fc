// The system file format, as the PSPP developers' guide describes it.
import type { Column, Table } from './table.js';

const MISSING = -Number.MAX_VALUE;
const MOST_TEXT_BYTES = 255;
const MOST_LABEL_BYTES = 255;
const UTF_8 = 65001;
const [TEXT_FORMAT, NUMBER_FORMAT] = [1, 5];
const [NOMINAL, SCALE] = [1, 3];

interface Variable extends Column {
  /** Of at most eight characters; the long names follow in a record of their own. */
  readonly shortName: string;
  /** Zero for a number. */
  readonly bytes: number;
  /** The 8-byte places that a value takes. */
  readonly slots: number;
  readonly decimals: number;
}

function integers(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeInt32LE(value, 4 * i));
  return bytes;
}

function doubles(...values: number[]): Buffer {
  const bytes = Buffer.alloc(8 * values.length);
  values.forEach((value, i) => bytes.writeDoubleLE(value, 8 * i));
  return bytes;
}

/** Filled with spaces, or cut between two characters. */
function padded(text: string, length: number): Buffer {
  const bytes = Buffer.alloc(length, ' ');
  bytes.write(text);
  return bytes;
}

function extension(subtype: number, size: number, content: Buffer): Buffer {
  return Buffer.concat([integers(7, subtype, size, content.length / size), content]);
}

function variablesOf({ columns, rows }: Table): Variable[] {
  return columns.map((column, i) => {
    const isText = column.type === 'text';
    const longest = isText
      ? rows.reduce((most, row) => Math.max(most, Buffer.byteLength(`${row[i] ?? ''}`)), 1)
      : 0;
    if (longest > MOST_TEXT_BYTES)
      throw new RangeError(`A value of ${column.name} has over ${MOST_TEXT_BYTES} bytes`);
    const isWhole = isText || rows.every((row) => row[i] === null || Number.isInteger(row[i]));
    const slots = Math.max(1, Math.ceil(longest / 8));
    return { ...column, shortName: `V${i + 1}`, bytes: longest, slots, decimals: isWhole ? 0 : 4 };
  });
}

function variableRecords({ shortName, label, bytes, slots, decimals }: Variable): Buffer[] {
  const format = bytes
    ? (TEXT_FORMAT << 16) | (bytes << 8)
    : (NUMBER_FORMAT << 16) | (12 << 8) | decimals;
  const length = Math.min(MOST_LABEL_BYTES, Buffer.byteLength(label));
  const continuation = Buffer.concat([integers(2, -1, 0, 0, 0, 0), padded('', 8)]);
  return [
    integers(2, bytes, 1, 0, format, format),
    padded(shortName, 8),
    integers(length),
    padded(label, length),
    padded('', -length & 3),
    ...Array<Buffer>(slots - 1).fill(continuation),
  ];
}

/** An uncompressed SPSS data file in UTF-8, with the columns' labels. */
export function toSav(table: Table): Buffer {
  const variables = variablesOf(table);
  const slots = variables.reduce((total, variable) => total + variable.slots, 0);
  const data = Buffer.alloc(8 * slots * table.rows.length, ' ');
  let at = 0;
  for (const row of table.rows) {
    variables.forEach((variable, i) => {
      if (variable.bytes) data.write(`${row[i] ?? ''}`, at);
      else data.writeDoubleLE((row[i] as number | null) ?? MISSING, at);
      at += 8 * variable.slots;
    });
  }
  const longNames = variables.map(({ shortName, name }) => `${shortName}=${name}`).join('\t');
  const display = variables.flatMap(({ bytes }) => (bytes ? [NOMINAL, 14, 0] : [SCALE, 14, 1]));
  return Buffer.concat([
    padded('$FL2@(#) SPSS DATA FILE Rima', 64),
    integers(2, slots, 0, 0, table.rows.length),
    doubles(100),
    // No true date: a study's export holds none.
    padded('01 Jan 7000:00:00', 17),
    padded(table.name, 64),
    Buffer.alloc(3),
    ...variables.flatMap(variableRecords),
    extension(3, 4, integers(1, 0, 0, -1, 1, 1, 2, UTF_8)),
    extension(4, 8, doubles(MISSING, Number.MAX_VALUE, -1.7976931348623155e308)),
    extension(11, 4, integers(...display)),
    extension(13, 1, Buffer.from(longNames)),
    extension(20, 1, Buffer.from('UTF-8')),
    integers(999, 0),
    data,
  ]);
}
