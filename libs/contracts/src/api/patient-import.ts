import { z } from 'zod';
import { SEXES } from '../clinical/vocabulary.js';
import { oneOf } from './fields.js';

export const IMPORT_LIMITS = { bytes: 10e6, rows: 20_000 } as const;

export const IMPORT_FIELDS = {
  familyName: 'Family name',
  givenName: 'Given name',
  fullName: 'Name as "Family, Given"',
  birthDate: 'Birth date',
  recordNumber: 'Record number',
  sex: 'Sex',
} as const;
export type ImportField = keyof typeof IMPORT_FIELDS;

export const CODE_PAGES = {
  'windows-1252': 'Western',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-1257': 'Baltic',
  macintosh: 'Mac',
  shift_jis: 'Japanese',
  gb18030: 'Chinese',
  big5: 'Traditional Chinese',
  'euc-kr': 'Korean',
  'utf-8': 'Unicode, damaged in places',
} as const;

const dateOrder = z.enum(['day-first', 'month-first', 'year-first']);
const column = z.coerce.number().int().min(0).optional().describe('Its column, from 1; 0 for none');

export const importOptionsSchema = z.strictObject({
  codePage: oneOf(CODE_PAGES).optional(),
  sheet: z.string().optional(),
  dateOrder: dateOrder.optional(),
  century: z.enum(['1900', '2000']).optional().describe('For two-digit years that could be either'),
  duplicates: z
    .enum(['skip', 'add'])
    .optional()
    .describe('Likely duplicates are skipped unless set'),
  familyName: column,
  givenName: column,
  fullName: column,
  birthDate: column,
  recordNumber: column,
  sex: column,
});
export type ImportOptions = z.infer<typeof importOptionsSchema>;

const questionSchema = z.object({
  option: importOptionsSchema.keyof(),
  text: z.string(),
  choices: z.array(z.object({ value: z.string(), label: z.string() })),
});
export type ImportQuestion = z.infer<typeof questionSchema>;

const status = z.enum(['new', 'known', 'duplicate', 'problem']);

export const importPreviewSchema = z.object({
  questions: z.array(questionSchema).describe('Nothing is imported until the options answer them'),
  headings: z.array(z.string()),
  columns: z.partialRecord(oneOf(IMPORT_FIELDS), z.int()),
  dateOrder: dateOrder.nullable(),
  counts: z.record(status, z.int()),
  added: z.int(),
  rows: z.array(
    z.object({
      row: z.int(),
      familyName: z.string(),
      givenName: z.string(),
      birthDate: z.string().optional(),
      recordNumber: z.string().optional(),
      sex: oneOf(SEXES).optional(),
      status,
      note: z.string(),
    }),
  ),
});
export type ImportPreview = z.infer<typeof importPreviewSchema>;
