// These types are stored at a data lock, so a field may be added, but none changed.
import {
  BLINDED,
  counted,
  SCALES,
  type Quality,
  type Scores,
  type StudyDto,
  type TakeState,
  type VoiceTask,
} from '@rima/contracts';
import { mean } from '@rima/signal';
import type { Actor } from '../access/actor.js';
import { groupBy } from '../group-by.js';

export interface Take {
  readonly task: VoiceTask;
  readonly number: number;
  readonly state: TakeState;
  readonly quality: Quality['status'] | null;
  readonly values: Record<string, number>;
  readonly blindRatings: { userId: string; scores: Scores }[];
}

export interface Visit {
  readonly timepointId: string;
  readonly day: number;
  readonly diagnoses: string[];
  readonly ratings: Scores;
  readonly takes: Take[];
}

export interface Participant {
  readonly id: string;
  readonly pseudonym: string;
  readonly siteId: string;
  readonly armId: string;
  readonly sex: string | null;
  readonly age: number | null;
  readonly withdrawnDay: number | null;
  readonly visits: Visit[];
}

type Placed<Row> = Row & { enrolmentId: string; timepointId: string };

const visitKey = ({ enrolmentId, timepointId }: Placed<unknown>): string =>
  enrolmentId + timepointId;

function participants({ db }: Actor): Promise<Omit<Participant, 'visits'>[]> {
  return db.$queryRaw`SELECT id, pseudonym, "siteId", "armId", sex, age, "withdrawnDay"
    FROM "StudyParticipant" WHERE usable ORDER BY length(pseudonym), pseudonym`;
}

/** @param parameters Only these; else all. */
export async function liveRecords(
  actor: Actor,
  parameters: readonly string[] | null = null,
): Promise<Participant[]> {
  const { db } = actor;
  const takes = await db.$queryRaw<Placed<Take>[]>`
    SELECT "enrolmentId", "timepointId", task, number, state, quality::text,
      coalesce(m."values", '{}') AS "values", coalesce(b.ratings, '[]') AS "blindRatings"
    FROM "StudyTake" t
    LEFT JOIN (SELECT "analysisId", json_object_agg(parameter, value) AS "values" FROM "StudyMeasurement"
      WHERE ${parameters}::text[] IS NULL OR parameter = ANY (${parameters}::text[]) GROUP BY 1) m USING ("analysisId")
    LEFT JOIN (SELECT "recordingId" AS id, json_agg(json_build_object('userId', "userId", 'scores', scores)
      ORDER BY "userId") AS ratings FROM "BlindRating" GROUP BY 1) b USING (id)
    ORDER BY task, number`;
  const visits = await db.$queryRaw<Placed<Omit<Visit, 'takes'>>[]>`
    SELECT "enrolmentId", "timepointId", day, diagnoses, ratings FROM "StudyVisit" ORDER BY day`;
  const [takesOf, visitsOf] = [
    groupBy(takes, visitKey),
    groupBy(visits, ({ enrolmentId }) => enrolmentId),
  ];
  return (await participants(actor)).map((participant) => ({
    ...participant,
    visits: (visitsOf.get(participant.id) ?? []).map((visit) => ({
      ...visit,
      takes: takesOf.get(visitKey(visit)) ?? [],
    })),
  }));
}

/** The study's data: as locked, if they are. A withdrawal counts even after the lock. */
export async function studyRecords(
  actor: Actor,
  study: StudyDto,
  parameters?: readonly string[],
): Promise<Participant[]> {
  if (!study.lockedAt) return liveRecords(actor, parameters);
  const stored = await actor.db.lockedRecord.findMany();
  const locked = new Map(
    stored.map(({ enrolmentId, record }) => [enrolmentId, record as unknown as Participant]),
  );
  return (await participants(actor)).flatMap(({ id, withdrawnDay }) => {
    const record = locked.get(id);
    const visits = record?.visits.filter(({ day }) => day <= (withdrawnDay ?? Infinity));
    return record ? [{ ...record, withdrawnDay, visits: visits! }] : [];
  });
}

/** How many of the locked participants have since withdrawn or been erased. Nothing else alters locked data. */
export async function changedSinceLock({ db }: Actor, study: StudyDto): Promise<number> {
  if (!study.lockedAt) return 0;
  const [row] = await db.$queryRaw<{ changed: number }[]>`
    SELECT "lockedCount" - (
      SELECT count(*)::int FROM "LockedRecord" JOIN "StudyParticipant" p ON p.id = "enrolmentId"
      WHERE usable AND "withdrawnDay" IS NOT DISTINCT FROM (record ->> 'withdrawnDay')::int
    ) AS changed FROM "Study" WHERE id = ${study.id}::uuid`;
  return row!.changed;
}

export async function lockWarnings(actor: Actor, study: StudyDto): Promise<string[]> {
  const changed = await changedSinceLock(actor, study);
  return changed > 0
    ? [`Withdrawn or erased since the data lock: ${counted(changed, 'participant')}.`]
    : [];
}

const RATINGS = new Set(SCALES.map(({ id }) => id));
const isNumber = (value: unknown): value is number => typeof value === 'number';

/** A visit's value of an outcome: its score, or the mean over the takes that count. Null if it has none. */
export function valueAt(
  visit: Visit,
  outcome: string,
  counts: (take: Take) => boolean,
): { value: number; n: number } | null {
  const ofTake = ({ values, blindRatings }: Take): number | undefined => {
    if (!outcome.startsWith(BLINDED)) return values[outcome];
    const scores = blindRatings
      .map((rating) => rating.scores[outcome.slice(BLINDED.length)])
      .filter(isNumber);
    return scores.length > 0 ? mean(scores) : undefined;
  };
  const values = (
    RATINGS.has(outcome) ? [visit.ratings[outcome]] : visit.takes.filter(counts).map(ofTake)
  ).filter(isNumber);
  return values.length > 0 ? { value: mean(values), n: values.length } : null;
}

export function isInWindow({ day }: Visit, timepoint: StudyDto['timepoints'][number]): boolean {
  return day >= timepoint.day - timepoint.daysBefore && day <= timepoint.day + timepoint.daysAfter;
}
