import { InputError } from '@rima/contracts';
import type { DataSet } from './encode.js';
import { characterSetFor, LONGEST_BYTES, oneLine } from './text.js';
import { uidOf } from './uid.js';

/** Whose file it is, and of which visit and analysis. Days are YYYY-MM-DD. */
export interface Filing {
  readonly site: string;
  readonly patient: {
    readonly id: string;
    readonly familyName: string;
    readonly givenName: string;
    readonly birthDate: string | null;
    readonly sex: string | null;
    readonly recordNumber: string | null;
    readonly synthetic: boolean;
  };
  readonly session: { readonly id: string; readonly date: string };
  readonly analysis: {
    readonly id: string;
    /** Counts the session's analyses, from 1. */
    readonly number: number;
    readonly madeAt: Date;
    /** In English. */
    readonly task: string;
    readonly hasVideo: boolean;
    readonly software?: string;
  };
}

const SEXES: Record<string, string> = { female: 'F', male: 'M', other: 'O' };

const namePart = (text: string): string => oneLine(text.replace(/[\^=]/g, ' '));

/** Never cut or mended, since the result could be another patient's number. */
export function patientIdOf({ id, recordNumber }: Filing['patient']): string {
  if (recordNumber === null) return id;
  if (Buffer.byteLength(recordNumber) <= LONGEST_BYTES && !/[\\\p{Cc}]/u.test(recordNumber))
    return recordNumber;
  throw new InputError(
    `DICOM cannot hold this patient's record number. It may have at most ${LONGEST_BYTES} bytes, and no backslash or control character.`,
  );
}

/** The patient, the study (a session) and the series (one kind of file of one analysis). */
export function filedUnder(
  { site, patient, session, analysis }: Filing,
  series: 'Clip' | 'Report',
): DataSet {
  const patientId = patientIdOf(patient);
  // A study that an archive holds must never turn up under a second patient or date.
  const study = uidOf('study', session.id, session.date, patientId);
  const [day, time] = analysis.madeAt.toISOString().replace(/[-:]/g, '').split(/[T.]/);
  const name = `${namePart(patient.familyName)}^${namePart(patient.givenName)}`;
  const characters = characterSetFor([name, patientId, oneLine(site)]);
  return {
    SpecificCharacterSet: characters.name,
    PatientName: characters.write(name),
    PatientID: characters.write(patientId),
    IssuerOfPatientID: patient.recordNumber === null ? 'Rima' : undefined,
    PatientBirthDate: patient.birthDate?.replaceAll('-', '') ?? '',
    PatientSex: SEXES[patient.sex ?? ''] ?? '',
    QualityControlSubject: patient.synthetic ? 'YES' : undefined,

    StudyInstanceUID: study,
    StudyID: session.id.slice(0, 8),
    StudyDate: session.date.replaceAll('-', ''),
    StudyTime: '',
    StudyDescription: 'Examination of the larynx and the voice',
    AccessionNumber: '',
    ReferringPhysicianName: '',

    SeriesInstanceUID: uidOf('series', study, analysis.id, series),
    SeriesNumber: 2 * analysis.number - (series === 'Clip' ? 1 : 0),
    SeriesDescription: `${series}: ${analysis.task}`,
    InstitutionName: characters.write(oneLine(site)),
    Manufacturer: 'Rima',
    SoftwareVersions: analysis.software,

    ContentDate: day,
    ContentTime: time,
    TimezoneOffsetFromUTC: '+0000',
  };
}
