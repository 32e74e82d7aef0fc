import { InputError, type Box } from '@rima/contracts';
import { parsePythonJson, readText } from '@rima/media';

/** Numbered among all that the camera took: from 1, both included. */
export interface CameraFrames {
  readonly first: number;
  readonly last: number;
}

export interface Meta {
  readonly patient: {
    readonly familyName: string;
    readonly givenName: string;
    /** As the computer's locale spelt it. */
    readonly birthDate: string;
    readonly comment: string;
    readonly folder: string;
  };
  /** Local time, as YYYY-MM-DDThh:mm:ss. */
  readonly recordedAt?: string;
  readonly sampleRate?: number;
  readonly video?: CameraFrames;
  readonly analysis?: CameraFrames & { readonly roi: Box };
  /** The file as it is. */
  readonly content: Section;
}

type Section = Readonly<Record<string, unknown>>;

export const sectionOf = (value: unknown): Section =>
  typeof value === 'object' && value !== null ? (value as Section) : {};

const textOf = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value).trim().normalize() : '';

const numberOf = (value: unknown): number => (textOf(value) ? Number(value) : NaN);

function framesOf(section: Section): CameraFrames | undefined {
  const [first, last] = [numberOf(section['Start frame']), numberOf(section['End frame'])];
  const isRange = Number.isInteger(first) && Number.isInteger(last) && first <= last;
  return isRange ? { first, last } : undefined;
}

function analysisOf(section: Section): Meta['analysis'] {
  const frames = framesOf(section);
  const numbers = [section['ROI position'], section['ROI size']].flat().map(numberOf);
  const [x = NaN, y = NaN, width = NaN, height = NaN] = numbers.map(Math.trunc);
  const isBox = Math.abs(x + y + width + height) < 2 ** 16 && width > 0 && height > 0;
  return frames && isBox ? { ...frames, roi: { x, y, width, height } } : undefined;
}

/** From "2021-03-04 10:15:30", or the "20210304_101530" that starts a file's name. */
export function momentOf(text: string): string | undefined {
  const parts = /^(\d{4})-?(\d\d)-?(\d\d)(?:[ T_](\d\d):?(\d\d):?(\d\d))?(?!\d)/.exec(text);
  if (!parts) return undefined;
  const [, year, month, day, hour = '00', minute = '00', second = '00'] = parts;
  const moment = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
  return new Date(`${moment}Z`).toJSON()?.startsWith(moment) ? moment : undefined;
}

/** What a `.meta` file lacks or misspells is left out. */
export async function readMeta(path: string): Promise<Meta> {
  const text = await readText(path, '.meta');
  let content;
  try {
    content = sectionOf(parsePythonJson(text));
  } catch {
    throw new InputError('The .meta file is not valid JSON. Copy it again from the original.');
  }
  const patient = sectionOf(content.Patient);
  const sampleRate = numberOf(sectionOf(content.Audio)['Sample Rate [Hz]']);
  return {
    patient: {
      familyName: textOf(patient.last_name),
      givenName: textOf(patient.first_name),
      birthDate: textOf(patient.birth_date),
      comment: textOf(patient.comment),
      folder: textOf(patient.folder),
    },
    recordedAt: momentOf(textOf(content.Date)),
    sampleRate: sampleRate >= 1 && sampleRate <= 1e6 ? sampleRate : undefined,
    video: framesOf(sectionOf(content.Video)),
    analysis: analysisOf(sectionOf(content.Analysis)),
    content,
  };
}
