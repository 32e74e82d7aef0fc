import { OUTCOMES, type PreviousVisit, type Result, type VoiceTask } from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { found } from '../http/found.js';
import { changeOf, readingOf } from './course.service.js';
import { historyOf, only, type PastSession } from './history.js';
import { warningsOn } from './warnings.js';

/** This one analysis, whichever of its recording's it is, against the mean of the earlier visit's takes. */
export async function previousVisit(actor: Actor, id: string): Promise<PreviousVisit> {
  const { job, versionId, quality, result, reviews } = found(
    await actor.db.analysis.findUnique({
      where: { id },
      omit: { files: true },
      include: { reviews: true, job: { select: { recording: { include: { session: true } } } } },
    }),
    'finished analysis',
  );
  const { session, id: recordingId } = job.recording;
  const task = job.recording.task as VoiceTask;
  const history = await historyOf(actor, session.patientId);
  const place = history.findIndex((past) => past.id === session.id);
  const from = history
    .slice(0, place)
    .map((past) => only(past, task))
    .findLast(({ takes }) => takes.length > 0);
  if (!from) return { date: null, sessionId: null, values: {}, warnings: [] };

  const isUsable = quality !== 'unusable' && reviews.every(({ accepted }) => accepted);
  const takes = isUsable ? [{ id, recordingId, task, versionId, result: result as Result }] : [];
  const to: PastSession = { ...history[place]!, takes, leftOut: 0, unanalysed: 0 };
  const values = OUTCOMES.flatMap((outcome) => {
    const value = outcome.isRating ? undefined : readingOf(from, outcome)?.value;
    if (value === undefined) return [];
    return [[outcome.id, { value, change: changeOf(history, from, to, outcome) }] as const];
  });
  return {
    date: from.date,
    sessionId: from.id,
    values: Object.fromEntries(values),
    warnings: isUsable
      ? warningsOn([from, to])
      : ['No change is given, since this analysis is unusable or was rejected by a study.'],
  };
}
