import { createRequire } from 'node:module';
import { strFromU8, unzipSync } from 'fflate';
import readExcelFile from 'read-excel-file/node';
import { describe, expect, it } from 'vitest';
import { toSav } from './spss.js';
import { toCsv } from './text.js';
import { toWorkbook } from './workbook.js';

const { SavBufferReader } = createRequire(import.meta.url)('sav-reader');

/** This reader gives it as a number. */
const SYSTEM_MISSING = -Number.MAX_VALUE;
/** It also garbles a character that spans two 8-byte slots, so none here does. */
const ROWS = [
  ['=1+1', 0.1 + 0.2],
  ['<b>x</b> & y', -1e-300],
  ["O'Neil", null],
  ['Müller, "é"', 2 ** 53],
  ['007', 0],
];
const TABLE = {
  name: 'wide',
  columns: [
    { name: 'arm', label: 'Bras opéré', type: 'text' },
    { name: 'gaw_jitterPercent_t1', label: 'é'.repeat(200), type: 'number' },
  ],
  rows: ROWS,
};

async function readSav(table) {
  const reader = new SavBufferReader(toSav(table));
  await reader.open();
  return { variables: reader.meta.sysvars, rows: await reader.readAllRows(true) };
}

describe('toSav', () => {
  it('keeps text, every digit and missing values', async () => {
    const stored = ROWS.map(([arm, value]) => [arm, value ?? SYSTEM_MISSING]);
    expect((await readSav(TABLE)).rows.map(Object.values)).toEqual(stored);
  });

  it('keeps long names, and cuts a long label between two characters', async () => {
    expect((await readSav({ ...TABLE, rows: [] })).variables).toMatchObject([
      { name: 'arm', label: 'Bras opéré' },
      { name: 'gaw_jitterPercent_t1', label: expect.stringMatching(/^é{127} ?$/) },
    ]);
  });

  it('refuses text that it would have to cut', () => {
    expect(() => toSav({ ...TABLE, rows: [['é'.repeat(128), 1]] })).toThrow(/arm has over 255/);
  });
});

describe('toWorkbook', () => {
  it('keeps text as text, and every digit', async () => {
    const bytes = await toWorkbook([TABLE, { ...TABLE, name: 'empty', rows: [] }]);
    const header = ['arm', 'gaw_jitterPercent_t1'];
    expect(await readExcelFile(bytes)).toEqual([
      { sheet: 'wide', data: [header, ...ROWS] },
      { sheet: 'empty', data: [header] },
    ]);
    expect(strFromU8(unzipSync(bytes)['xl/worksheets/sheet1.xml'])).not.toMatch(/<f[ >]/);
  });

  it('writes no character that XML forbids', async () => {
    const parts = unzipSync(await toWorkbook([{ ...TABLE, rows: [['a\x01b\uffff', 1]] }]));
    const xml = Object.values(parts)
      .map((part) => strFromU8(part))
      .join();
    for (const forbidden of ['\x01', '\uffff']) expect(xml).not.toContain(forbidden);
  });
});

describe('toCsv', () => {
  it('disarms formulas, and leaves negative numbers as they are', () => {
    const rows = [
      ['=1+1', -2],
      ['@a\nb', NaN],
      ['Müller, "é"', null],
    ];
    expect(toCsv(['a', 'b'], rows)).toBe(`a,b\n"'=1+1",-2\n"'@a\nb",\n"Müller, ""é""",\n`);
  });
});
