import { CATALOGUE, formatDay, formatValue } from '@rima/contracts';
import type { Change, Result } from '@rima/contracts';
import { INK, PAGE, type Page } from './page.js';
import type { ReportSubject } from './subject.js';

const ALSO_SHOWN = [
  'gaw.speedQuotient',
  'gaw.phaseAsymmetryIndex',
  'audio.jitterPercent',
  'audio.shimmerPercent',
];
const SHOWN = CATALOGUE.filter(({ id, headline }) => headline || ALSO_SHOWN.includes(id));
const COLUMNS = [
  { x: 3, width: 200, align: 'left' },
  { x: 200, width: 42, align: 'right' },
  { x: 247, width: 48, align: 'left' },
  { x: 292, width: 58, align: 'right' },
  { x: 352, width: 48, align: 'right' },
  { x: 412, width: 103, align: 'left' },
] as const;
const ROW = 11.5;
const NOTES = { size: 6.5, mostHeight: 48 };

const signed = (value: number): string => {
  const size = formatValue(Math.abs(value));
  return size === '0' ? size : `${value < 0 ? '−' : '+'}${size}`;
};

function againstNoise({ noiseLimit, exceedsNoise }: Change): string {
  if (noiseLimit === null) return 'Noise unknown';
  return `${exceedsNoise ? 'Beyond' : 'Within'} ±${formatValue(noiseLimit)}`;
}

function rowsOf({ result, previous }: ReportSubject): { cells: string[]; standsOut: boolean }[] {
  return SHOWN.flatMap(({ id, name, unit }) => {
    const [measured, before] = [result.parameters[id], previous.values[id]];
    if (!measured || measured.value === null) return [];
    const change = before?.change;
    const cells = [
      (unit ? `${name}, ${unit}` : name) +
        (measured.caveat ? ` (${measured.caveat.toLowerCase()})` : ''),
      formatValue(measured.value),
      measured.sd === undefined ? '' : `± ${formatValue(measured.sd)}`,
      before ? formatValue(before.value) : '',
      change ? signed(change.difference) : '',
      change ? againstNoise(change) : '',
    ];
    return [{ cells, standsOut: change?.exceedsNoise === true }];
  });
}

/** One sentence for each reason, with the parameters that it costs. */
function notMeasured({ parameters }: Result): string {
  const names = new Map<string, string[]>();
  for (const { id, name } of SHOWN) {
    const measured = parameters[id];
    if (measured?.value === null)
      names.set(measured.reason, [...(names.get(measured.reason) ?? []), name]);
  }
  return [...names].map(([reason, all]) => `Not measured: ${all.join('; ')}. ${reason}`).join(' ');
}

function notesOf(subject: ReportSubject): { text: string; colour: string }[] {
  const { date, warnings } = subject.previous;
  const method = date
    ? "SD is over cycles or windows. The last visit's value is the mean of its takes. Noise is the 95 % limit of a difference between this patient's repeated takes; it leaves out how a voice varies from day to day, and is no test of clinical benefit."
    : 'SD is over cycles or windows. There is no earlier visit with a usable recording of this task.';
  return [
    { text: notMeasured(subject.result), colour: INK.text },
    { text: warnings.length > 0 ? `On the change: ${warnings.join(' ')}` : '', colour: '#6b4200' },
    { text: rowsOf(subject).length > 0 ? method : '', colour: INK.muted },
  ].filter(({ text }) => text);
}

export function parametersHeight(page: Page, subject: ReportSubject): number {
  const { length } = rowsOf(subject);
  return notesOf(subject).reduce(
    (height, { text }) => height + 3 + Math.min(NOTES.mostHeight, page.measure(text, NOTES)),
    length > 0 ? (length + 1) * ROW : 0,
  );
}

export function drawParameters(page: Page, subject: ReportSubject, top: number): void {
  const { date } = subject.previous;
  const rows = rowsOf(subject);
  const drawRow = (
    cells: readonly string[],
    y: number,
    isBold: (column: number) => boolean,
  ): void =>
    cells.forEach((cell, i) => {
      const column = COLUMNS[i]!;
      if (cell)
        page.write(cell, y + 1.4, {
          ...column,
          x: PAGE.left + column.x,
          size: 7.5,
          bold: isBold(i),
        });
    });
  let y = top;
  if (rows.length > 0) {
    const compared = date ? [formatDay(date), 'Change', 'Against noise'] : [];
    drawRow(['Parameter', 'Value', '± SD', ...compared], y, () => true);
    page.rule((y += ROW), INK.text);
  }
  for (const [row, { cells, standsOut }] of rows.entries()) {
    if (row % 2) page.pdf.rect(PAGE.left, y, PAGE.width, ROW).fill(INK.shade);
    drawRow(cells, y, (column) => column === 1 || (standsOut && column > 3));
    y += ROW;
  }
  for (const { text, colour } of notesOf(subject))
    y = page.write(text, y + 3, { ...NOTES, colour });
}
