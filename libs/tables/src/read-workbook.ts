import { InputError } from '@rima/contracts';
import { Unzip, UnzipInflate, zipSync } from 'fflate';
import readExcelFile from 'read-excel-file/node';
import { requireSize } from './limits.js';

const MOST_UNPACKED_BYTES = 50e6;
const MOST_PARTS = 1000;
/** Deflate makes at most a thousand times as much of it. */
const STEP_BYTES = 8192;
const LEAST_ROUNDED = 1e15;
const CELL = /<((?:\w+:)?c) ([^<>]*[^<>/])>/g;
const NUMBER_CELL = /(<(?:\w+:)?c )([^<>]*)(><(?:\w+:)?v>)(\d+)(?=<)/g;

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`(?:^|\\s)${name}=["']([^"']*)`).exec(tag)?.[1];
const tagsOf = (xml: string, name: string): string[] =>
  xml.match(new RegExp(`<(?:\\w+:)?${name}\\b[^<>]*>`, 'g')) ?? [];

/** The XML parts, one character to a byte. They are measured as they come, since a ZIP can misstate its sizes. */
function unpack(bytes: Buffer): Map<string, string> {
  const parts = new Map<string, string>();
  let unpacked = 0;
  const unzip = new Unzip((file) => {
    if (!/\.(xml|rels)$/.test(file.name)) return;
    parts.set(file.name, '');
    file.ondata = (error, data) => {
      if (error) throw error;
      unpacked += data.length;
      parts.set(file.name, parts.get(file.name) + Buffer.from(data).toString('latin1'));
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += STEP_BYTES) {
    unzip.push(bytes.subarray(start, start + STEP_BYTES), start + STEP_BYTES >= bytes.length);
    if (unpacked > MOST_UNPACKED_BYTES || parts.size > MOST_PARTS) {
      throw new InputError(
        `The workbook unpacks to over ${MOST_UNPACKED_BYTES / 1e6} MB or ${MOST_PARTS} parts, ` +
          'which is the limit. Save the one sheet as CSV.',
      );
    }
  }
  return parts;
}

/** The library makes every row and cell up to the last, so one value in a far corner would fill the memory. */
function cellsSpanned(xml: string): number {
  let [rows, columns] = [0, 0];
  for (const [, , attributes] of xml.matchAll(CELL)) {
    const [, letters = '', row = 0] = /^(\D*)(.*)/.exec(attribute(attributes!, 'r') ?? '')!;
    const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    [rows, columns] = [Math.max(rows, Number(row) || 0), Math.max(columns, column)];
  }
  for (const tag of tagsOf(xml, 'row')) rows = Math.max(rows, Number(attribute(tag, 'r')) || 0);
  requireSize({ rows, columns });
  return rows * columns;
}

/** By style: the digits that a format such as 000000 fills a number up to. */
function paddedWidths(styles: string): number[] {
  const widths = new Map(
    tagsOf(styles, 'numFmt').map((tag) => [
      attribute(tag, 'numFmtId'),
      /^0{2,40}$/.exec(attribute(tag, 'formatCode') ?? '')?.[0].length,
    ]),
  );
  return tagsOf(styles.split('cellXfs')[1] ?? '', 'xf').map(
    (tag) => widths.get(attribute(tag, 'numFmtId')) ?? 0,
  );
}

/** Respells what the library would read otherwise than Excel shows it. */
function mend(xml: string, widths: readonly number[]): string {
  return (
    xml
      // Cells and rows that hold only a format can reach to the sheet's end.
      .replace(/<(?:\w+:)?c [^<>]*(?:\/>|><\/(?:\w+:)?c>)/g, '')
      .replace(/<(?:\w+:)?row [^<>]*(?:\/>|><\/(?:\w+:)?row>)/g, '')
      // As LibreOffice writes it. Missed, it would put every date four years early.
      .replace(/ date1904=["']true["']/, ' date1904="1"')
      // A date in ISO form would be taken for the server's local time, and an error for a blank.
      .replace(/(<(?:\w+:)?c [^<>]*\bt=["'])[de](?=["'])/g, '$1str')
      .replace(NUMBER_CELL, (cell, open, attributes: string, value, digits: string) => {
        const isNumber = (attribute(attributes, 't') ?? 'n') === 'n';
        const width = widths[Number(attribute(attributes, 's') ?? 0)];
        if (!isNumber || !width || Number(digits) >= LEAST_ROUNDED) return cell;
        const others = attributes.replace(/\bt=["']n["']/, '');
        return `${open}t="str" ${others}${value}${digits.padStart(width, '0')}`;
      })
  );
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toJSON()?.replace(/T.*/, '') ?? '#####';
  // Excel keeps 15 digits, and shows so that the rest are lost.
  if (typeof cell === 'number' && cell >= LEAST_ROUNDED) return cell.toExponential().toUpperCase();
  return String(cell ?? '');
}

/** The sheets of an .xlsx file, as text. Dates are written YYYY-MM-DD. */
export async function readWorkbook(bytes: Buffer): Promise<{ name: string; rows: string[][] }[]> {
  try {
    const parts = unpack(bytes);
    const widths = paddedWidths(parts.get('xl/styles.xml') ?? '');
    const mended: Record<string, Buffer> = {};
    let cells = 0;
    for (const [name, part] of parts) {
      const xml = mend(part, widths);
      if (xml.includes('sheetData')) requireSize({ cells: (cells += cellsSpanned(xml)) });
      mended[name] = Buffer.from(xml, 'latin1');
    }
    const sheets = await readExcelFile(Buffer.from(zipSync(mended, { level: 0 })));
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: data.map((row) => row.map(textOf)),
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError('The file is damaged, or is no Excel workbook. Save it as .xlsx or CSV.');
  }
}
