import { CATALOGUE, type Result } from '@rima/contracts';
import { toCsv } from '@rima/tables/text';

/** What became of one recording of a batch. */
export interface Outcome {
  /** Within the input folder. */
  readonly file: string;
  readonly result?: Result;
  /** Set if it has no result. */
  readonly error?: string;
  /** Whether an earlier run made the result. */
  readonly isKept?: boolean;
}

/** A row a recording, and a column a parameter. */
export function batchTable(outcomes: readonly Outcome[], withOpenhsv: boolean): string {
  const ids = CATALOGUE.map(({ id }) => id).filter((id) => withOpenhsv || !/^openhsv\./.test(id));
  const heading = ['file', 'status', 'error', 'findings', 'frames', 'fps', 'fps_source', ...ids];
  return toCsv(
    heading,
    outcomes.map(({ file, result, error }) => [
      file,
      result?.quality.status ?? 'failed',
      error,
      [...new Set(result?.quality.findings.map(({ code }) => code))].join(' '),
      result?.recording?.frames,
      result?.recording?.fps,
      result?.recording?.fpsSource,
      ...ids.map((id) => result?.parameters[id]?.value),
    ]),
  );
}
