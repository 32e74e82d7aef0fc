import {
  CATALOGUE,
  formatValue,
  type Finding,
  type Measurement,
  type Result,
} from '@rima/contracts';

/** A file's name or contents must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

/** One line that counts up on a terminal; in a log, a line for each tenth. */
export function showProgress(): (at: {
  stage: string;
  done: number;
  total: number | null;
}) => void {
  const { isTTY } = process.stderr;
  let shown = '';
  return ({ stage, done, total }) => {
    if (!total) return console.error(stage);
    const step = `${stage} ${Math.floor(((isTTY ? 100 : 10) * done) / total)}`;
    if (step === shown) return;
    shown = step;
    process.stderr.write(`${stage} ${done}/${total}${isTTY && done < total ? '\r' : '\n'}`);
  };
}

export function printFindings(findings: readonly Finding[]): void {
  for (const { severity, message, advice } of findings) {
    console.error(printable(`${severity}: ${message}\n  ${advice}`));
  }
}

/** Columns padded to their widest cell. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const width = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  for (const row of rows) {
    console.log(
      printable(
        row
          .map((cell, column) => cell.padEnd(width(column)))
          .join('  ')
          .trimEnd(),
      ),
    );
  }
}

function valueText(measurement: Measurement): string {
  if (measurement.value === null) return `no value: ${measurement.reason}`;
  const { value, sd, unit, caveat } = measurement;
  return `${formatValue(value)}${sd === undefined ? '' : ` ± ${formatValue(sd)}`} ${unit}${caveat ? `  (${caveat})` : ''}`;
}

/** The parameters on standard output, and the findings on standard error. */
export function printResult(
  { parameters, quality, notice }: Result,
  only: 'headline' | 'all',
): void {
  const rows = CATALOGUE.flatMap(({ id, headline }) => {
    const measurement = parameters[id];
    return measurement && (headline || only === 'all') ? [[id, valueText(measurement)]] : [];
  });
  // A run of parameters that lack a value for one reason takes one line.
  const repeats = (i: number): boolean =>
    rows[i]![1]!.startsWith('no value') && rows[i]![1] === rows[i - 1]?.[1];
  const shown = rows.flatMap(([id, text], i) =>
    repeats(i) ? [] : [[i + 1 < rows.length && repeats(i + 1) ? `${id} ...` : id!, text!]],
  );
  printTable([...shown, ['quality', quality.status]]);
  printFindings(quality.findings);
  console.error(notice);
}
