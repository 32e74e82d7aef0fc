import { strToU8, zipSync } from 'fflate';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { readSheets } from './read-sheets.js';

const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** By hand, after ECMA-376. Style 1 is a date, and style 2 a number of six digits. */
function workbook(rows, properties = '') {
  const link = (type, target) =>
    `<Relationship Id="${type}" Type="${OFFICE}/${type}" Target="${target}"/>`;
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${OFFICE}"><workbookPr ${properties}/>
      <sheets><sheet name="List" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${link('worksheet', 'worksheets/sheet1.xml')}
      ${link('styles', 'styles.xml')}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000000"/></numFmts>
      <cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    'xl/worksheets/sheet1.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  };
  const entries = Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 1 }));
}

const cell = (attributes, value, column = 'A', row = 1) =>
  `<row r="${row}"><c r="${column}${row}" ${attributes}><v>${value}</v></c></row>`;
const read = (bytes) => readSheets(Buffer.from(bytes), { headingScore: () => 0 });

afterEach(() => vi.unstubAllEnvs());

describe('readSheets', () => {
  // Day 29264 from 1899-12-30, and day 27802 from 1904-01-01, by Python's datetime.
  it.each([
    ['s="1"', 29264, '', '1980-02-13'],
    ['s="1"', 29264.99, 'date1904="false"', '1980-02-13'],
    ['s="1"', 27802, 'date1904="1"', '1980-02-13'],
    ['s="1"', 27802, 'date1904="true"', '1980-02-13'],
    ['s="1" t="d"', '1980-02-13T00:00:00', '', '1980-02-13T00:00:00'],
    ['t="e"', '#DIV/0!', '', '#DIV/0!'],
    ['s="2"', 471, '', '000471'],
    ['s="2" t="n"', 471, '', '000471'],
    ['t="str"', ' 007 Zoë', '', '007 Zoë'],
    ['', 123456789012345, '', '123456789012345'],
    ['', '1.23456789012345E+17', '', '1.23456789012345E+17'],
  ])('reads the cell %s %s %s as Excel shows it', async (attributes, value, properties, text) => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    expect(await read(workbook(cell(attributes, value), properties))).toEqual([
      { name: 'List', rows: [[text]] },
    ]);
  });

  it('passes over cells that hold only a format', async () => {
    const rows = `${cell('', 1)}<row r="1048576"><c r="XFD1048576" s="1"/></row>`;
    expect((await read(workbook(rows)))[0].rows).toEqual([['1']]);
  });

  it('refuses a workbook that unpacks to too much, whatever size it states', async () => {
    const bomb = workbook(' '.repeat(51e6));
    const trueSize = bomb.subarray(bomb.indexOf('xl/worksheets/sheet1.xml') - 8).subarray(0, 4);
    expect(trueSize.readUInt32LE()).toBeGreaterThan(51e6);
    bomb.writeUInt32LE(100, bomb.lastIndexOf(trueSize));
    trueSize.writeUInt32LE(100);
    await expect(read(bomb)).rejects.toThrow('unpacks to over 50 MB');
  });

  it.each([
    ['100,000 rows', workbook(cell('', 1, 'A', 1048576))],
    ['1,000 columns', workbook(cell('', 1, 'XFD'))],
    ['3,000,000 cells', workbook(cell('', 1, 'ZZ', 90_000))],
    ['100,000 rows', `a${'\n'.repeat(9e6)}b`],
    ['3,000,000 cells', `a${','.repeat(9e6)}b`],
    ['1,000 columns', `a${','.repeat(2000)}b`],
    ['damaged', workbook(cell('', 1)).subarray(0, 300)],
    ['no Excel workbook', zipSync({ 'content.xml': strToU8('<a/>') })],
    ['old .xls format', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
    ['web page', '<html><table><tr><td>Name</td></tr></table></html>'],
    ['neither text nor', Buffer.from('89504e470d0a1a0a0000000d', 'hex')],
  ])('refuses a file: %s', (cause, file) => expect(read(file)).rejects.toThrow(cause));
});
