import { InputError, type ImportOptions, type ImportQuestion } from '@rima/contracts';
import type { AssetDto, Imported, RecordingImport, VoiceTask } from '@rima/contracts';

export type FindOptions = Pick<ImportOptions, 'dateOrder' | 'century' | 'codePage' | 'sheet'>;

export interface LocalFile {
  readonly role: AssetDto['role'];
  readonly path: string;
  /** As the server will name it. */
  readonly fileName: string;
}

export interface Contents {
  /** All but the main one. */
  readonly files: LocalFile[];
  readonly parameters: Imported['parameters'];
  readonly notes: string[];
}

/** One recording of an archive. */
export interface Entry extends Pick<RecordingImport, 'patient' | 'date' | 'fps'> {
  /** Within the archive. */
  readonly name: string;
  /** With the video's checksum, it tells this recording from every other. */
  readonly label: string;
  readonly task?: VoiceTask;
  readonly imported: Imported;
  readonly notes: readonly string[];
  readonly role: 'video' | 'audio';
  /** The file of that role, or the numbered pictures, within the archive. */
  readonly frames: readonly string[];
  readonly hasMasks: boolean;
  readonly hasAudio: boolean;
  /** Reads and checks the files, and converts some into the scratch folder. */
  readonly open: (scratch: string) => Promise<Contents>;
}

/** What cannot be imported. */
export interface Leftover {
  readonly name: string;
  readonly status: 'failed' | 'passed over';
  readonly cause: string;
}

export interface Archive {
  readonly root: string;
  readonly entries: Entry[];
  readonly leftovers: Leftover[];
}

export const MASKS_NAME = 'OpenHSV masks.rmsk';

export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** Nothing is imported on a guess. */
export function requireAnswers([question]: readonly ImportQuestion[]): void {
  if (!question) return;
  const { option, text, choices } = question;
  const isFlag = ['dateOrder', 'century', 'codePage', 'sheet'].includes(option);
  const flag = `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const lines = choices.map(
    ({ value, label }) => `  ${isFlag ? `${flag} ${value}: ` : ''}${label}`,
  );
  const remedy = isFlag ? 'Add one of:' : 'Change the heading of all but one of:';
  throw new InputError([`${text} ${remedy}`, ...lines].join('\n'));
}

/** The message of a bad file; anything else is thrown again. */
export function causeOf(error: unknown): string {
  const { message, syscall } = error as NodeJS.ErrnoException;
  if (error instanceof InputError || syscall) return message;
  throw error;
}
