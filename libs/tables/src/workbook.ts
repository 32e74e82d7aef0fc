import writeExcelFile from 'write-excel-file/node';
import type { Table } from './table.js';

/** An Excel workbook with a sheet for each table. Text is stored as text, so none of it is a formula. */
export function toWorkbook(tables: readonly Table[]): Promise<Buffer> {
  const sheets = tables.map(({ name, columns, rows }) => ({
    sheet: name,
    stickyRowsCount: 1,
    columns: columns.map((column, i) => {
      const lengths = rows
        .slice(0, 200)
        .map((row) => (column.type === 'text' ? `${row[i]}`.length : 0));
      return { width: Math.min(60, 2 + Math.max(8, column.name.length, ...lengths)) };
    }),
    data: [
      columns.map((column) => ({ value: column.name, fontWeight: 'bold' as const })),
      ...rows.map((row) => [...row]),
    ],
  }));
  return writeExcelFile(sheets).toBuffer();
}
