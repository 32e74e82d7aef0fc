import Papa from 'papaparse';

export type Cell = string | number | boolean | null | undefined;

/** Papa Parse's own pattern misses a formula of several lines. */
const FORMULA = /^[=+\-@\t\r]/;

/** Text that a spreadsheet would run as a formula is escaped. NaN and ∞ become empty cells. */
export function toCsv(header: readonly string[], rows: Iterable<readonly Cell[]>): string {
  const data = Array.from(rows, (row) =>
    row.map((cell) => (typeof cell === 'number' && !Number.isFinite(cell) ? null : cell)),
  );
  return `${Papa.unparse([header, ...data], { newline: '\n', escapeFormulae: FORMULA })}\n`;
}

/** UTF-16 where a byte-order mark or a zero byte says so; else UTF-8. */
export function unicodeOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] !== 0 && bytes[1] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] !== 0) return 'utf-16be';
  return 'utf-8';
}

/** With every line end as "\n", and without the Ctrl-Z by which DOS programs end a file. */
export function plainLines(text: string): string {
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text).replace(/\r+\n?/g, (end) =>
    end.endsWith('\n') ? '\n' : '\n'.repeat(end.length),
  );
}
