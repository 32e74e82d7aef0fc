import type { StudyDto } from '@rima/contracts';

export interface TabProps {
  readonly study: StudyDto;
  /** The study's path, in the API and among the pages alike. */
  readonly path: string;
}
