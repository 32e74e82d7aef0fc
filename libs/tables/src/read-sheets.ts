import { isUtf8 } from 'node:buffer';
import { InputError } from '@rima/contracts';
import { unzipSync } from 'fflate';
import Papa from 'papaparse';
import readExcelFile from 'read-excel-file/node';
import { plainLines, unicodeOf } from './text.js';

const SEPARATORS = [',', ';', '\t', '|'];
const MOST_UNPACKED_BYTES = 100e6;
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
  return cell
    .replace(/[\u200b\u200e\u200f\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize();
}

async function readWorkbook(bytes: Buffer): Promise<Sheet[]> {
  let unpacked = 0;
  try {
    unzipSync(bytes, { filter: ({ originalSize }) => ((unpacked += originalSize), false) });
    if (unpacked <= MOST_UNPACKED_BYTES) {
      const text = (cell: unknown): string =>
        cell instanceof Date ? cell.toISOString().slice(0, 10) : clean(String(cell ?? ''));
      const sheets = await readExcelFile(bytes);
      return sheets.map(({ sheet, data }) => ({
        name: sheet,
        rows: data.map((row) => row.map(text)),
      }));
    }
  } catch {
    throw new InputError('The file is damaged, or is no Excel workbook. Save it as .xlsx or CSV.');
  }
  throw new InputError(
    `The workbook unpacks to over ${MOST_UNPACKED_BYTES / 1e6} MB, which is the limit.`,
  );
}

function split(text: string, delimiter: string, preview = 0): Papa.ParseResult<string[]> {
  // A space after the separator would turn the quotation mark that follows into text.
  const tight = text.replace(new RegExp(`(^|[${delimiter}]) +"`, 'gm'), '$1"');
  return Papa.parse<string[]>(tight, { delimiter, newline: '\n', preview });
}

function readDelimited(text: string, { headingScore }: Options): Sheet {
  const scores = SEPARATORS.map((separator) => {
    const { data } = split(text.slice(0, 100_000), separator, 50);
    const widest = Math.max(0, ...data.map((row) => row.length));
    return Math.max(0, ...data.map((row) => headingScore(row.map(clean)))) + widest / 1e6;
  });
  const { data, errors } = split(text, SEPARATORS[scores.indexOf(Math.max(...scores))]!);
  const broken = errors.find(({ type }) => type === 'Quotes');
  if (broken) throw new InputError(`Row ${(broken.row ?? 0) + 1}: a quotation mark is not closed.`);
  // Spreadsheets are kept from changing a value by ="value", or by an apostrophe before a formula.
  const plain = (cell: string): string => clean(cell).replace(/^="(.*)"$|^'([=+\-@].*)$/, '$1$2');
  return { name: '', rows: data.map((row) => row.map(plain)) };
}

/** An Excel workbook, or delimited text. Null if it is in a code page, and none is given. */
export async function readSheets(bytes: Buffer, options: Options): Promise<Sheet[] | null> {
  if (bytes.length === 0) throw new InputError('The file is empty.');
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') return readWorkbook(bytes);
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
  return encoding ? [readDelimited(plainLines(text), options)] : null;
}
