import { toCsv } from '@rima/tables/text';

export const REPORT_NAME = 'import-report.csv';

export const STATUSES = [
  'imported',
  'to import',
  'completed',
  'to complete',
  'already there',
  'passed over',
  'failed',
  'not tried',
] as const;

/** What became of one recording, or of one file that belongs to none. */
export interface Line {
  readonly file: string;
  readonly status: (typeof STATUSES)[number];
  readonly familyName?: string;
  readonly givenName?: string;
  readonly birthDate?: string;
  readonly recordNumber?: string;
  /** Unknown in a dry run without a server. */
  readonly isPatientNew?: boolean;
  readonly date?: string;
  readonly hasAudio?: boolean;
  readonly hasMasks?: boolean;
  /** How many of OpenHSV's it brings. */
  readonly parameters?: number;
  /** The recording's page. */
  readonly url?: string;
  readonly notes: readonly string[];
}

const yesNo = (value?: boolean): string => (value === undefined ? '' : value ? 'yes' : 'no');

/** The byte-order mark makes Excel spell the names right. */
export function reportCsv(lines: readonly Line[]): string {
  const heading =
    'file status notes family_name given_name birth_date record_number new_patient date audio masks parameters page';
  const rows = lines.map((line) => [
    ...[line.file, line.status, line.notes.join(' '), line.familyName, line.givenName],
    ...[line.birthDate, line.recordNumber, yesNo(line.isPatientNew), line.date],
    ...[yesNo(line.hasAudio), yesNo(line.hasMasks), line.parameters, line.url],
  ]);
  return `\ufeff${toCsv(heading.split(' '), rows)}`;
}
