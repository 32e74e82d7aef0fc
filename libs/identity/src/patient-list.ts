import {
  CODE_PAGES,
  IMPORT_FIELDS,
  IMPORT_LIMITS,
  InputError,
  newPatientSchema,
} from '@rima/contracts';
import type {
  ImportField,
  ImportOptions,
  ImportPreview,
  ImportQuestion,
  NewPatient,
} from '@rima/contracts';
import { readSheets, type Sheet } from '@rima/tables';
import { readBirthDates } from './birth-dates.js';
import { readDate } from './dates.js';
import { columnsFor, headingScore } from './headings.js';
import { readSexes } from './sexes.js';
import { fold } from './spelling.js';

const HEADING_WITHIN_ROWS = 50;
const BLANK = /^(n\/a|#n\/a|[-–?.]+)$/i;
/** Only outside the names: Na and Null are family names. */
const UNKNOWN = /^(na|nan|null|none|unknown)$/i;
/** As "#REF!" and "#NAME?", in any language. */
const FORMULA_ERROR = /^#[\p{Lu}/0]+[!?]$/u;
/** Longer than any field may be, so that such a cell is still a problem. */
const LONGEST_CELL = 500;

export interface ListedPatient {
  /** In the file, from 1. */
  readonly row: number;
  readonly patient: NewPatient;
  readonly problem?: string;
}

export interface PatientFile extends Pick<
  ImportPreview,
  'questions' | 'headings' | 'columns' | 'dateOrder'
> {
  readonly patients: ListedPatient[];
}

type Cells = Record<ImportField, string> & { readonly row: number };

const onlyAsking = (question: ImportQuestion): PatientFile => ({
  questions: [question],
  headings: [],
  columns: {},
  dateOrder: null,
  patients: [],
});

function askCodePage(bytes: Buffer): ImportQuestion {
  const lines = bytes.toString('latin1').split(/[\r\n]+/);
  const words = lines
    .flatMap((line) => line.split(/[,;\t|"]/))
    .filter((cell) => /[\x80-\xff]/.test(cell));
  const sample = Buffer.from([...new Set(words)].slice(0, 3).join(', ').slice(0, 80), 'latin1');
  return {
    option: 'codePage',
    text: 'The file does not say how its letters are encoded. Which of these is spelt right?',
    choices: Object.entries(CODE_PAGES).map(([value, name]) => ({
      value,
      label: `${new TextDecoder(value).decode(sample, { stream: true })} (${name})`,
    })),
  };
}

/** The row that names the most fields; else the first of the widest rows. */
function findHeading(
  { rows }: Sheet,
  scoreOf: typeof headingScore,
): { index: number; score: number } {
  const scores = rows
    .slice(0, HEADING_WITHIN_ROWS)
    .map((row) => scoreOf(row) + row.filter(Boolean).length / 1e6);
  const best = Math.max(0, ...scores);
  return { index: Math.max(0, scores.indexOf(best)), score: Math.floor(best) };
}

function chooseColumns(
  headings: readonly string[],
  options: ImportOptions,
): Pick<PatientFile, 'columns' | 'questions'> {
  const found = columnsFor(headings);
  const columns: PatientFile['columns'] = {};
  const questions: ImportQuestion[] = [];
  const ask = (option: ImportField, among: number[]): void =>
    void questions.push({
      option,
      text: `Which column holds the ${IMPORT_FIELDS[option].toLowerCase()}?`,
      choices: among.map((i) => ({
        value: String(i + 1),
        label: `Column ${i + 1}: ${headings[i]}`,
      })),
    });
  for (const field of Object.keys(IMPORT_FIELDS) as ImportField[]) {
    const given = options[field];
    if (given && given > headings.length) throw new InputError(`The file has no column ${given}.`);
    if (given === undefined && found[field].length > 1) ask(field, found[field]);
    else columns[field] = given ?? (found[field][0] ?? -1) + 1;
  }
  if (columns.familyName === 0 && columns.fullName === 0)
    ask(
      'familyName',
      headings.flatMap((heading, i) => (heading ? [i] : [])),
    );
  return { columns, questions };
}

function cellsBelow(
  { rows }: Sheet,
  heading: number,
  columns: PatientFile['columns'],
): (Cells & { isRagged: boolean })[] {
  const headings = rows[heading]!;
  const below = [...rows.entries()].filter(([i, row]) => {
    const isHeadingAgain = row.every((cell, column) => cell === (headings[column] ?? ''));
    return i > heading && row.some(Boolean) && !isHeadingAgain;
  });
  if (below.length === 0) throw new InputError('The file has no patients under its heading row.');
  if (below.length > IMPORT_LIMITS.rows) {
    throw new InputError(
      `The file has ${below.length} patients; the limit is ${IMPORT_LIMITS.rows}. Split it.`,
    );
  }
  return below.map(([i, row]) => {
    const cells = Object.keys(IMPORT_FIELDS).map((field) => {
      const text = row[(columns[field as ImportField] ?? 0) - 1]?.slice(0, LONGEST_CELL) ?? '';
      return [
        field,
        BLANK.test(text) || (!field.endsWith('Name') && UNKNOWN.test(text)) ? '' : text,
      ];
    });
    const isRagged =
      row.slice(headings.length).some(Boolean) || (row.length === 1 && headings.length > 1);
    return { ...(Object.fromEntries(cells) as Cells), row: i + 1, isRagged };
  });
}

function toPatient(
  cells: Cells,
  { birthDate, sex }: Pick<NewPatient, 'birthDate' | 'sex'>,
): Omit<ListedPatient, 'row'> {
  const [, family = '', given = ''] = /^([^,]*?) ?(?:, ?(.*))?$/.exec(cells.fullName) ?? [];
  const patient = {
    familyName: cells.familyName || family,
    givenName: cells.givenName || given,
    birthDate,
    recordNumber: cells.recordNumber || undefined,
    sex,
  };
  const [issue] = newPatientSchema.safeParse(patient).error?.issues ?? [];
  const error = [patient.familyName, patient.givenName, cells.recordNumber].find((text) =>
    FORMULA_ERROR.test(text),
  );
  const problems = [
    error && `A cell holds the spreadsheet's error "${error}".`,
    issue && `The ${IMPORT_FIELDS[issue.path[0] as ImportField].toLowerCase()} ${issue.message}.`,
    cells.recordNumber &&
      !fold(cells.recordNumber) &&
      `The record number "${cells.recordNumber}" has no letter or digit.`,
    /^\d([.,]\d+)?E\+\d+$/i.test(cells.recordNumber) &&
      `A spreadsheet has rounded the record number to ${cells.recordNumber}. Export its column as text.`,
    /\ufffd|Ã[\x80-\xbfŸœ–„]/.test(patient.familyName + patient.givenName) &&
      'The name has letters that an earlier conversion has spoilt.',
  ];
  return { patient, problem: problems.find(Boolean) || undefined };
}

/** The sheet that holds the list, and the row of its heading. */
export async function chooseSheet(
  bytes: Buffer,
  options: ImportOptions,
  scoreOf: typeof headingScore,
): Promise<{ sheet: Sheet; index: number } | ImportQuestion> {
  const all = await readSheets(bytes, { codePage: options.codePage, headingScore: scoreOf });
  if (!all) return askCodePage(bytes);
  const filled = all.filter(({ rows }) => rows.some((row) => row.some(Boolean)));
  const headed = filled.filter((sheet) => findHeading(sheet, scoreOf).score > 0);
  const sheets = options.sheet
    ? filled.filter(({ name }) => name === options.sheet)
    : headed.length > 0
      ? headed
      : filled;
  const [sheet] = sheets;
  if (!sheet)
    throw new InputError(options.sheet ? 'The file has no such sheet.' : 'The file is empty.');
  if (sheets.length > 1) {
    const choices = sheets.map(({ name }) => ({ value: name, label: name }));
    return { option: 'sheet', text: 'Which sheet holds the patients?', choices };
  }

  const { index, score } = findHeading(sheet, scoreOf);
  if (score === 0 && headingsOf(sheet, index).some((heading) => readDate(heading).length > 0)) {
    throw new InputError(
      'The file has no heading row. Add one, such as: Family name, Given name, Birth date.',
    );
  }
  return { sheet, index };
}

const headingsOf = ({ rows }: Sheet, index: number): string[] =>
  rows[index]!.map((heading) => heading.slice(0, LONGEST_CELL));

/** @param options.isNumberEnough A row without a name takes its record number for one. */
export function readPatients(
  sheet: Sheet,
  index: number,
  options: ImportOptions & { isNumberEnough?: boolean },
  today: string,
): PatientFile {
  const headings = headingsOf(sheet, index);
  const { columns, questions } = chooseColumns(headings, options);
  if (questions.length > 0) return { questions, headings, columns, dateOrder: null, patients: [] };
  const rows = cellsBelow(sheet, index, columns);
  const dates = readBirthDates(
    rows.map(({ row, birthDate }) => ({ row, text: birthDate })),
    options,
    today,
  );
  const sexes = readSexes(rows.map(({ sex }) => sex));
  const patients = rows.map((cells, i) => {
    const [birth, sex] = [dates.values[i]!, sexes[i]!];
    if (options.isNumberEnough && !cells.fullName) cells.familyName ||= cells.recordNumber;
    const { patient, problem } = toPatient(cells, { birthDate: birth.date, sex: sex.sex });
    const ragged = cells.isRagged
      ? 'The row does not have the same columns as the heading.'
      : undefined;
    return { row: cells.row, patient, problem: ragged ?? birth.problem ?? sex.problem ?? problem };
  });
  return { questions: dates.questions, headings, columns, dateOrder: dates.order, patients };
}

/**
 * Reads a list of patients from CSV or Excel. Where the file can be read in two ways, the result
 * has a question, which the options answer.
 */
export async function readPatientList(
  bytes: Buffer,
  options: ImportOptions,
  today: string,
): Promise<PatientFile> {
  const chosen = await chooseSheet(bytes, options, headingScore);
  if ('option' in chosen) return onlyAsking(chosen);
  return readPatients(chosen.sheet, chosen.index, options, today);
}
