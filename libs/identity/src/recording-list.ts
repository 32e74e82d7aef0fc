import { analysisSettingsSchema, InputError, TASK_NAMES } from '@rima/contracts';
import type { ImportOptions, ImportQuestion, VoiceTask } from '@rima/contracts';
import { readBirthDates } from './birth-dates.js';
import { columnsFor, foldHeading, headingScore } from './headings.js';
import { chooseSheet, readPatients, type ListedPatient } from './patient-list.js';
import { fold } from './spelling.js';

/** As `fold` spells them. */
const HEADINGS = {
  file: /^((video|recording)?(file(name|path)?|path)|video|recording|(video)?datei(name)?|aufnahme|(nomdu)?fichier)$/,
  date: /^((visit|recording|exam(ination)?|session)?date|dateof(visit|recording|exam(ination)?)|recorded(on)?|(untersuchungs|aufnahme)?datum|datedexamen)([dmytj]{6,8})?$/,
  patient: /^(patient(in)?|subject|participant|proband)$/,
  fps: /^(fps|(frame|capture)rate|framespersecond|bildrate)$/,
  task: /^((voice)?task|aufgabe)$/,
  comment: /^(comments?|notes?|remarks?|kommentar|bemerkung(en)?|remarques?)$/,
};
type Field = keyof typeof HEADINGS;

/** No high-speed recording that a two-digit year could mean is older. */
const OLDEST_RECORDING_YEARS = 60;

export interface ListedRecording extends ListedPatient {
  readonly file: string;
  readonly date?: string;
  readonly fps?: number;
  readonly task?: VoiceTask;
  readonly comment: string;
}

const columnsOf = (row: readonly string[], field: Field): number[] =>
  row.flatMap((cell, i) => (HEADINGS[field].test(foldHeading(cell)) ? [i] : []));

const score = (row: readonly string[]): number =>
  headingScore(row) +
  (Object.keys(HEADINGS) as Field[]).filter((field) => columnsOf(row, field).length > 0).length;

function columnOf(headings: readonly string[], field: Field): number | undefined {
  const [column, other] = columnsOf(headings, field);
  if (other === undefined) return column;
  throw new InputError(
    `Both "${headings[column!]}" and "${headings[other]}" could be the ${field} column. Rename one.`,
  );
}

/** "4,000" and "4.000" are 4000, since no camera is as slow as 4. "666.667" could be either. */
function readRate(text: string): { fps?: number; problem?: string } {
  if (!text) return {};
  const bare = text.normalize('NFKC').replace(/ ?(fps|hz)$/i, '');
  if (/^\d{3}[.,]\d{3}$/.test(bare)) {
    const parts = bare.split(/[.,]/);
    return {
      problem: `The capture rate "${text}" could be ${parts.join('')} or ${parts.join('.')}. Write it without a thousands separator, or with two decimals.`,
    };
  }
  const plain = bare.replace(/(?<=^\d{1,3})[ .,'’](?=\d{3}([.,]|$))/, '');
  const rate = /^\d+([.,]\d+)?(e\+?\d+)?$/i.test(plain) ? Number(plain.replace(',', '.')) : NaN;
  const fps = analysisSettingsSchema.shape.fps.safeParse(rate).data;
  return fps
    ? { fps }
    : { problem: `The capture rate "${text}" is not a number of frames a second.` };
}

function readTask(text: string): VoiceTask | undefined {
  const spellings = ([id, name]: [string, string]): string[] =>
    [id, name, id.replace('sustained-', '')].map(fold);
  const task = Object.entries(TASK_NAMES).find((entry) => spellings(entry).includes(fold(text)));
  return task?.[0] as VoiceTask | undefined;
}

/** Reads a CSV or Excel file that names the patient and the day of each recording. */
export async function readRecordingList(
  bytes: Buffer,
  options: ImportOptions,
  today: string,
): Promise<{ questions: ImportQuestion[]; rows: ListedRecording[] }> {
  const chosen = await chooseSheet(bytes, options, score);
  if ('option' in chosen) return { questions: [chosen], rows: [] };
  const { sheet, index } = chosen;
  const headings = sheet.rows[index]!;
  const columns = new Map(
    (Object.keys(HEADINGS) as Field[])
      .filter((field) => field !== 'comment')
      .map((field) => [field, columnOf(headings, field)]),
  );
  const { familyName, fullName, recordNumber } = columnsFor(headings);
  const nameAt = familyName[0] ?? fullName[0];
  const standIn = columns.get('patient') ?? recordNumber[0];
  const needed = {
    file: columns.get('file'),
    patient: nameAt ?? standIn,
    date: columns.get('date'),
  };
  const lacking = Object.entries(needed).find(([, column]) => column === undefined);
  if (lacking) {
    throw new InputError(
      `The list has no ${lacking[0]} column. Its heading could be: File, Family name, Given name, Birth date, Date.`,
    );
  }
  const names = nameAt === undefined && { fullName: standIn! + 1 };
  const { patients, questions } = readPatients(
    sheet,
    index,
    { ...options, ...names, isNumberEnough: true },
    today,
  );
  const comments = columnsOf(headings, 'comment');
  const cellOf = (row: number, field: Exclude<Field, 'comment'>): string =>
    sheet.rows[row - 1]![columns.get(field) ?? -1] ?? '';
  const dates = readBirthDates(
    patients.map(({ row }) => ({ row, text: cellOf(row, 'date').slice(0, 100) })),
    options,
    today,
    { noun: 'date', oldestYears: OLDEST_RECORDING_YEARS },
  );
  const rows = patients.map(({ row, patient, problem }, i) => {
    const { date, problem: ofDate } = dates.values[i]!;
    const [file, taskText] = [cellOf(row, 'file'), cellOf(row, 'task')];
    const { fps, problem: ofRate } = readRate(cellOf(row, 'fps'));
    const task = readTask(taskText);
    const problems = [
      problem ?? ofDate,
      !file && 'The row names no file.',
      !date && 'The row has no date.',
      date && date < (patient.birthDate ?? '') && 'The date lies before the birth date.',
      ofRate,
      taskText &&
        !task &&
        `The task "${taskText}" is none of: ${Object.keys(TASK_NAMES).join(', ')}.`,
    ];
    const comment = comments
      .map((column) => sheet.rows[row - 1]![column])
      .filter(Boolean)
      .join('; ');
    return {
      row,
      patient,
      file,
      date,
      fps,
      task,
      comment,
      problem: problems.find(Boolean) || undefined,
    };
  });
  return { questions: [...questions, ...dates.questions], rows };
}
