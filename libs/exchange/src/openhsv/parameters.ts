import { readFile } from 'node:fs/promises';
import {
  InputError,
  OPENHSV_ACOUSTIC_PARAMETERS,
  OPENHSV_GLOTTAL_PARAMETERS,
} from '@rima/contracts';
import type { ImportedParameter, Measurement } from '@rima/contracts';
import { openhsvWaveform } from '@rima/glottis';
import { decimalMark, parseColumn, requireFile, toCsv } from '@rima/media';

type Signal = ImportedParameter['signal'];
type Row = Pick<ImportedParameter, 'name' | 'mean' | 'sd'>;

const MOST_BYTES = 64 * 1024;
const MOST_ROWS = 100;
const NO_VALUE = /^(|-?nan|-?inf|none|null|n\/?a|#n\/a|-)$/i;
const SUM = /^(total|sum|summe|gesamt)\W*$/i;
const ENTRIES = { gaw: OPENHSV_GLOTTAL_PARAMETERS, audio: OPENHSV_ACOUSTIC_PARAMETERS };

/** As OpenHSV labels them. */
const labelOf = ({ name }: { name: string }): string => name.replace(/ \(OpenHSV.*/, '');

function rowsOf(parameters: Readonly<Record<string, Measurement>>, signal: Signal): Row[] {
  return ENTRIES[signal].flatMap((entry) => {
    const found = parameters[entry.id];
    if (!found) return [];
    const sd = found.value === null ? null : (found.sd ?? null);
    return [{ name: labelOf(entry), mean: found.value, sd }];
  });
}

/** OpenHSV's table of the `openhsv.*` values of one signal; null if there are none. */
export function parameterCsv(
  parameters: Readonly<Record<string, Measurement>>,
  signal: Signal,
): string | null {
  const rows = rowsOf(parameters, signal);
  if (rows.every(({ mean }) => mean === null)) return null;
  return toCsv(
    ['parameter', 'mean', 'std'],
    rows.map(({ name, mean, sd }) => [name, mean, sd]),
  );
}

/** What OpenHSV showed for this area waveform, but for the two that need its midline. */
export function parametersOfArea(areaPx: readonly number[], fps: number): ImportedParameter[] {
  return rowsOf(openhsvWaveform({ areaPx }, { fps }), 'gaw')
    .filter(({ mean }) => mean !== null)
    .map((row) => ({ ...row, signal: 'gaw', origin: 'masks' }));
}

const columnsOf = (row: readonly string[]): number[] =>
  ['parameter', 'mean', 'std'].map((name) => row.findIndex((cell) => cell.toLowerCase() === name));
const headingScore = (row: readonly string[]): number =>
  columnsOf(row).filter((column) => column >= 0).length;

/** A table that OpenHSV exported, also after a spreadsheet saved it again. Null for any other file. */
export async function readParameterTable(path: string): Promise<ImportedParameter[] | null> {
  if ((await requireFile(path, 'table')) > MOST_BYTES) return null;
  const { readSheets } = await import('@rima/tables');
  const sheets = await readSheets(await readFile(path), { codePage: 'latin1', headingScore });
  const rows = sheets![0]?.rows ?? [];
  const heading = rows.findIndex((row) => headingScore(row) === 3);
  if (heading < 0) return null;
  const [nameAt, meanAt, sdAt] = columnsOf(rows[heading]!) as [number, number, number];
  const width = rows[heading]!.findLastIndex(Boolean) + 1;
  const lines = rows
    .map((cells, i) => ({ cells, line: i + 1, name: cells[nameAt] ?? '' }))
    .slice(heading + 1)
    .filter(({ cells, name }) => name && cells.length > meanAt && headingScore(cells) < 3)
    .filter(({ name }) => !SUM.test(name));
  const odd = lines.find(({ cells, name }) => cells.slice(width).some(Boolean) || name.length > 60);
  if (odd) throw new InputError(`Line ${odd.line} does not have the columns of the heading.`);
  if (lines.length > MOST_ROWS) throw new InputError(`The table has more than ${MOST_ROWS} rows.`);

  const cellsAt = (column: number): { line: number; text: string }[] =>
    lines
      .map(({ cells, line }) => ({ line, text: cells[column] ?? '' }))
      .filter(({ text }) => !NO_VALUE.test(text));
  const known = decimalMark([meanAt, sdAt].flatMap(cellsAt).map(({ text }) => text));
  const [means, sds] = [meanAt, sdAt].map((column) => {
    const cells = cellsAt(column);
    const values = parseColumn(rows[heading]![column]!, cells, { known, usual: '.' }, '');
    return new Map(cells.map(({ line }, i) => [line, values[i]!]));
  });
  const has = (pattern: RegExp): boolean => lines.some(({ name }) => pattern.test(name));
  const [isGaw, isAudio] = [has(/quotient/i), has(/^(HNR|CPP|APF|APQ)/i)];
  if (isGaw === isAudio)
    throw new InputError('The table does not show whether it is of the glottal area or the audio.');
  return lines.map(({ name, line }) => ({
    signal: isGaw ? 'gaw' : 'audio',
    origin: 'table',
    name,
    mean: means!.get(line) ?? null,
    sd: sds!.get(line) ?? null,
  }));
}
