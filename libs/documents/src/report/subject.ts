import type { PreviousVisit, Result } from '@rima/contracts';

/** Days are YYYY-MM-DD; sex, task and diagnoses are ids of the vocabulary. */
export interface ReportSubject {
  readonly site: string;
  readonly patient: {
    readonly name: string;
    readonly birthDate: string | null;
    readonly sex: string | null;
    readonly recordNumber: string | null;
  };
  readonly session: {
    readonly date: string;
    readonly task: string;
    readonly diagnoses: readonly string[];
  };
  readonly analysis: {
    readonly id: string;
    readonly madeAt: Date;
    /** By a newer analysis of the same recording. */
    readonly isReplaced: boolean;
    /** By a study. */
    readonly isRejected: boolean;
    readonly isSynthetic: boolean;
  };
  readonly result: Result;
  readonly previous: PreviousVisit;
}
