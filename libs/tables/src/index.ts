export { readSheets, type Sheet } from './read-sheets.js';
export { toSav } from './spss.js';
export type { Column, Table } from './table.js';
export { toCsv, type Cell } from './text.js';
export { toWorkbook } from './workbook.js';
