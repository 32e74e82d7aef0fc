import { counted, type ExerciseParameter, type ListedExerciseTake } from '@rima/contracts';
import { groups, mean } from 'd3-array';

export interface SessionMean {
  readonly date: string;
  readonly value: number;
  readonly takes: number[];
}

export const isCounted = ({ excluded, summary }: ListedExerciseTake): boolean =>
  !excluded && summary !== null && summary.quality.status !== 'unusable';

/** For each session with a value, in the takes' order. */
export function sessionMeans(
  takes: readonly ListedExerciseTake[],
  id: ExerciseParameter,
): SessionMean[] {
  return groups(takes.filter(isCounted), ({ sessionId }) => sessionId).flatMap(([, ofSession]) => {
    const values = ofSession.flatMap(({ summary }) => summary!.parameters[id]?.value ?? []);
    return values.length > 0
      ? { date: ofSession[0]!.date, value: mean(values)!, takes: values }
      : [];
  });
}

/** What makes the takes of one exercise hard to compare. */
export function doubtsAbout(takes: readonly ListedExerciseTake[]): string[] {
  const used = takes.filter(isCounted);
  const doubtful = used.filter(({ summary }) => summary!.quality.status === 'review').length;
  return [
    new Set(used.map(({ notesSha256 }) => notesSha256)).size > 1 &&
      'These takes differ in key, tempo or script, which can change the values by itself.',
    doubtful > 0 && `Counted, but in need of review: ${counted(doubtful, 'take')}.`,
  ].filter((doubt) => doubt !== false);
}
