import { BadRequestException } from '@nestjs/common';
import { OUTCOMES } from '@rima/contracts';
import type {
  Change,
  Comparison,
  ComparisonQuery,
  Course,
  Outcome,
  VoiceTask,
} from '@rima/contracts';
import { mean } from '@rima/signal';
import { noiseLimit, repeatability } from '@rima/statistics';
import type { Actor } from '../access/actor.js';
import { groupBy } from '../group-by.js';
import { found } from '../http/found.js';
import { historyOf, only, valuesOf, type PastSession, type Take } from './history.js';
import { otherTaskWarnings, warningsOn } from './warnings.js';

const METHOD =
  "A session's value is the mean of its takes. Noise is the standard deviation between this patient's repeated takes " +
  'within sessions, of the same task and analysis version. A change exceeds it if it is larger than ' +
  't × SD × √(1/n₁ + 1/n₂), at 95 %. That leaves out how a voice varies from day to day, and is no test of clinical benefit.';

type Reading = NonNullable<Comparison['rows'][number]['from']>;

export function readingOf(
  { ratings, takes }: PastSession,
  { id, isRating }: Outcome,
): Reading | null {
  const values = isRating ? [ratings[id] ?? []].flat() : valuesOf(takes, id);
  return values.length > 0 ? { value: mean(values), takes: values } : null;
}

const kindOf = ({ task, versionId }: Take): string => task + versionId;

export function changeOf(
  history: readonly PastSession[],
  from: PastSession,
  to: PastSession,
  outcome: Outcome,
): Change | null {
  const [before, after] = [readingOf(from, outcome), readingOf(to, outcome)];
  if (!before || !after) return null;
  const difference = after.value - before.value;
  const [kind, ...otherKinds] = new Set([...from.takes, ...to.takes].map(kindOf));
  const repeats = history.map(({ takes }) =>
    valuesOf(
      takes.filter((take) => kindOf(take) === kind),
      outcome.id,
    ),
  );
  const noise = outcome.isRating || otherKinds.length > 0 ? null : repeatability(repeats);
  const limit = noise && noiseLimit(noise, before.takes.length, after.takes.length);
  return {
    difference,
    noiseLimit: limit,
    exceedsNoise: limit === null ? null : Math.abs(difference) > limit,
  };
}

/** The one that most sessions have comes first. */
function tasksOf(sessions: readonly PastSession[]): VoiceTask[] {
  const used = groupBy(
    sessions.flatMap(({ takes }) => [...new Set(takes.map(({ task }) => task))]),
    (task) => task,
  );
  return [...used].sort(([, a], [, b]) => b.length - a.length).map(([task]) => task);
}

function describe({ id, date, takes }: PastSession): Comparison['from'] {
  return {
    id,
    date,
    task: takes[0]?.task ?? null,
    analyses: takes.map((take) => ({ id: take.id, recordingId: take.recordingId })),
  };
}

export async function courseOf(
  actor: Actor,
  patientId: string,
  wanted?: VoiceTask,
): Promise<Course> {
  const history = await historyOf(actor, patientId);
  const tasks = tasksOf(history);
  const task = wanted ?? tasks[0];
  const sessions = history.map((session) => only(session, task));
  const series = OUTCOMES.flatMap((outcome) => {
    const measured = sessions.filter((session) => readingOf(session, outcome));
    const points = measured.map((session, i) => ({
      sessionId: session.id,
      date: session.date,
      ...readingOf(session, outcome)!,
      change: i === 0 ? null : changeOf(history, measured[i - 1]!, session, outcome),
    }));
    return points.length > 0 ? [[outcome.id, points] as const] : [];
  });
  return {
    task: task ?? null,
    tasks,
    sessions: sessions.map(describe),
    series: Object.fromEntries(series),
    warnings: [...warningsOn(sessions), ...otherTaskWarnings(history, sessions)],
    method: METHOD,
  };
}

/** By a task that both sessions have. If they have none, each by its own, with a warning. */
export async function compare(
  actor: Actor,
  patientId: string,
  query: ComparisonQuery,
): Promise<Comparison> {
  if (query.from === query.to) throw new BadRequestException('Choose two different sessions.');
  const history = await historyOf(actor, patientId);
  const both = [query.from, query.to].map((id) =>
    found(
      history.find((session) => session.id === id),
      'session of this patient',
    ),
  );
  const tasks = tasksOf(both).filter((task) =>
    both.every((session) => only(session, task).takes.length > 0),
  );
  const [from, to] = both.map((session) =>
    only(session, query.task ?? tasks[0] ?? tasksOf([session])[0]),
  ) as [PastSession, PastSession];
  const rows = OUTCOMES.map((outcome) => ({
    outcome: outcome.id,
    from: readingOf(from, outcome),
    to: readingOf(to, outcome),
    change: changeOf(history, from, to, outcome),
  }));
  return {
    from: describe(from),
    to: describe(to),
    tasks,
    rows: rows.filter((row) => row.from ?? row.to),
    warnings: [...warningsOn([from, to]), ...otherTaskWarnings(both, [from, to])],
    method: METHOD,
  };
}
