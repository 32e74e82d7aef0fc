import { createRequire } from 'node:module';
import { strFromU8, unzipSync } from 'fflate';
import Papa from 'papaparse';
import readExcelFile from 'read-excel-file/node';

const { SavBufferReader } = createRequire(import.meta.url)('sav-reader');

const SPSS_MISSING = ['', -Number.MAX_VALUE];

function readCsv(bytes: Uint8Array) {
  return Papa.parse(strFromU8(bytes), { header: true, dynamicTyping: true, skipEmptyLines: true })
    .data;
}

async function readSav(bytes: Uint8Array) {
  const reader = new SavBufferReader(Buffer.from(bytes));
  await reader.open();
  return (await reader.readAllRows(true)).map((row) =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        name,
        SPSS_MISSING.includes(value) ? null : value,
      ]),
    ),
  );
}

/** Each table of a study's export, as a list of records. */
export async function readExport(bytes: Buffer, format: string) {
  const tables = {};
  if (format === 'excel') {
    for (const { sheet, data } of await readExcelFile(bytes))
      tables[sheet] = data
        .slice(1)
        .map((row) => Object.fromEntries(data[0].map((name, i) => [name, row[i]])));
  } else {
    for (const [name, file] of Object.entries(unzipSync(bytes)))
      tables[name.slice(0, -4)] = name.endsWith('.sav') ? await readSav(file) : readCsv(file);
  }
  return tables;
}
