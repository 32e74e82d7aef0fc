import { isUtf8 } from 'node:buffer';
import { InputError } from '@rima/contracts';
import Papa from 'papaparse';
import { requireSize } from './limits.js';
import { readWorkbook } from './read-workbook.js';
import { plainLines, unicodeOf } from './text.js';

const SEPARATORS = [',', ';', '\t', '|'];
const OLD_OFFICE = 0xd0cf11e0;

export interface Sheet {
  readonly name: string;
  /** Trimmed text. A workbook's dates are written YYYY-MM-DD. */
  readonly rows: readonly (readonly string[])[];
}

interface Options {
  /** For a text file that is not Unicode. */
  readonly codePage?: string;
  /** How well a row would do as the heading. It decides the separator. */
  readonly headingScore: (row: readonly string[]) => number;
}

function clean(cell: string): string {
  if (!cell) return cell;
  return cell
    .replace(/[\u200b\u200e\u200f\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize();
}

function countOf(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** A spreadsheet may save a million rows of bare separators below the last that holds something. */
function withoutBlankEnd(text: string, separator: string): string {
  let end = text.length;
  while (end > 0 && ` \n${separator}`.includes(text[end - 1]!)) end--;
  const lineEnd = text.indexOf('\n', end);
  return lineEnd < 0 ? text : text.slice(0, lineEnd);
}

function split(text: string, delimiter: string, preview = 0): Papa.ParseResult<string[]> {
  // A space after the separator would turn the quotation mark that follows into text.
  const quoted = new RegExp(`(^|[${delimiter}]) *("[^"]*(?:""[^"]*){0,100}")`, 'gm');
  return Papa.parse<string[]>(text.replace(quoted, '$1$2'), { delimiter, newline: '\n', preview });
}

function readDelimited(text: string, { headingScore }: Options): Sheet {
  const scores = SEPARATORS.map((separator) => {
    const { data } = split(text.slice(0, 100_000), separator, 50);
    const widest = Math.max(0, ...data.map((row) => row.length));
    return Math.max(0, ...data.map((row) => headingScore(row.map(clean)))) + widest / 1e6;
  });
  const separator = SEPARATORS[scores.indexOf(Math.max(...scores))]!;
  const filled = withoutBlankEnd(text, separator);
  requireSize({ rows: countOf(filled, '\n'), cells: countOf(filled, separator) });
  const { data, errors } = split(filled, separator);
  requireSize({ columns: data.reduce((most, { length }) => Math.max(most, length), 0) });
  const broken = errors.find(({ type }) => type === 'Quotes');
  if (broken) throw new InputError(`Row ${(broken.row ?? 0) + 1}: a quotation mark is not closed.`);
  // Spreadsheets are kept from changing a value by ="value", or by an apostrophe before a formula or a zero.
  const plain = (cell: string): string => clean(cell).replace(/^="(.*)"$|^'([=+\-@0].*)$/, '$1$2');
  return { name: '', rows: data.map((row) => row.map(plain)) };
}

/** An Excel workbook, or delimited text. Null if it is in a code page, and none is given. */
export async function readSheets(bytes: Buffer, options: Options): Promise<Sheet[] | null> {
  if (bytes.length === 0) throw new InputError('The file is empty.');
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') {
    const sheets = await readWorkbook(bytes);
    return sheets.map(({ name, rows }) => ({ name, rows: rows.map((row) => row.map(clean)) }));
  }
  if (bytes.length >= 4 && bytes.readUInt32BE() === OLD_OFFICE) {
    throw new InputError(
      'The workbook is in the old .xls format, or has a password. Save it as .xlsx or CSV, with none.',
    );
  }
  const unicode = unicodeOf(bytes);
  const encoding = unicode !== 'utf-8' || isUtf8(bytes) ? unicode : options.codePage;
  // Streamed, since Node's shortcut for whole buffers reads Windows-1252 as Latin-1.
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  if (text.includes('\0')) throw new InputError('The file is neither text nor an Excel workbook.');
  if (/^\s*<(\?xml|!doctype|html|table|meta)\b/i.test(text)) {
    throw new InputError(
      'The file is a web page or XML. Open it in Excel, and save it as .xlsx or CSV.',
    );
  }
  return encoding ? [readDelimited(plainLines(text), options)] : null;
}
