import type { Result, Scores, VoiceTask } from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { toDay } from '../http/days.js';

/** A recording, by its newest finished analysis. */
export interface Take {
  readonly id: string;
  readonly recordingId: string;
  readonly task: VoiceTask;
  readonly versionId: string;
  readonly result: Result;
}

export interface PastSession {
  readonly id: string;
  readonly date: string;
  readonly ratings: Scores;
  readonly takes: readonly Take[];
  /** Unusable, rejected by a study, or a second upload of the same video. */
  readonly leftOut: number;
  /** Recordings without a finished analysis. */
  readonly unanalysed: number;
}

/** A patient's sessions, the earliest first. */
export async function historyOf({ db }: Actor, patientId: string): Promise<PastSession[]> {
  const sessions = await db.session.findMany({
    where: { patientId },
    orderBy: [{ date: 'asc' }, { createdAt: 'asc' }],
    include: {
      recordings: {
        orderBy: { createdAt: 'desc' },
        include: {
          assets: { where: { role: { in: ['video', 'audio'] } }, orderBy: { role: 'asc' } },
          jobs: {
            where: { status: 'done' },
            orderBy: { createdAt: 'desc' },
            take: 1,
            omit: { settings: true },
            include: { analysis: { omit: { files: true }, include: { reviews: true } } },
          },
        },
      },
    },
  });
  return sessions.map(({ id, date, ratings, recordings }) => {
    const takes = new Map<string, Take>();
    for (const { id: recordingId, task, assets, jobs } of recordings) {
      const analysis = jobs[0]?.analysis;
      if (
        !analysis ||
        analysis.quality === 'unusable' ||
        analysis.reviews.some(({ accepted }) => !accepted)
      )
        continue;
      // Two uploads of one file would pass for takes that agree perfectly.
      const video = `${task} ${assets[0]?.sha256 ?? recordingId}`;
      const { id, versionId } = analysis;
      if (!takes.has(video))
        takes.set(video, {
          id,
          recordingId,
          versionId,
          task: task as VoiceTask,
          result: analysis.result as Result,
        });
    }
    const analysed = recordings.filter(({ jobs }) => jobs.length > 0).length;
    return {
      id,
      date: toDay(date),
      ratings: ratings as Scores,
      takes: [...takes.values()].reverse(),
      leftOut: analysed - takes.size,
      unanalysed: recordings.length - analysed,
    };
  });
}

/** A session, narrowed to the takes of one task. */
export function only(session: PastSession, task: VoiceTask | undefined): PastSession {
  return { ...session, takes: session.takes.filter((take) => take.task === task) };
}

export function valuesOf(takes: readonly Take[], parameter: string): number[] {
  return takes.flatMap(({ result }) => result.parameters[parameter]?.value ?? []);
}
