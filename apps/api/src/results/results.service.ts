import { BadRequestException } from '@nestjs/common';
import {
  counted,
  OUTCOMES,
  type GroupMean,
  type ResultsQuery,
  type StudyDto,
  type StudyResults,
} from '@rima/contracts';
import { differenceOfMeans, meanOf, welchAnova } from '@rima/statistics';
import type { Actor } from '../access/actor.js';
import {
  isInWindow,
  lockWarnings,
  studyRecords,
  valueAt,
  type Participant,
  type Take,
} from '../studies/dataset.js';
import { getStudy } from '../studies/study.dto.js';

const METHOD =
  "Each participant counts once at a timepoint, with the mean of their takes. Intervals are 95 %, by Student's t. " +
  "A change is paired, in those who have both timepoints. Arms are compared by Welch's t on that change, and " +
  "sites by Welch's ANOVA over all arms. Missing visits are left out, and p is not adjusted for many tests.";

/** A level has no p: that it differs from zero says nothing. */
function levelOf(values: readonly number[]): GroupMean {
  const level = meanOf(values);
  return level && { ...level, p: null };
}

function warningsOn(
  study: StudyDto,
  records: readonly Participant[],
  outcome: string,
  task: string,
  counts: (take: Take) => boolean,
): string[] {
  const isRating = OUTCOMES.some((known) => known.id === outcome && known.isRating);
  const visits = records.flatMap((participant) => participant.visits);
  const takes = visits
    .flatMap((visit) => visit.takes)
    .filter((take) => take.task === task && !isRating);
  const outside = visits.filter(
    (visit) =>
      valueAt(visit, outcome, counts) &&
      !isInWindow(
        visit,
        study.timepoints.find(({ id }) => id === visit.timepointId)!,
      ),
  );
  const unreviewed = takes.filter(({ state }) => state === 'unreviewed');
  const cases: [unknown[], string, string][] = [
    [unreviewed.filter(counts), 'recording', 'Included, though not reviewed'],
    [unreviewed.filter((take) => !counts(take)), 'recording', 'Left out until reviewed'],
    [takes.filter(({ state }) => state === 'rejected'), 'recording', 'Left out as rejected'],
    [
      takes.filter((take) => counts(take) && take.quality === 'unusable'),
      'recording',
      'Included as accepted, though the quality verdict is "unusable"',
    ],
    [
      visits.filter(
        (visit) => !isRating && visit.takes.some(counts) && !valueAt(visit, outcome, counts),
      ),
      'visit',
      'Left out, since the recordings give no value of this outcome',
    ],
    [
      takes.filter(({ quality }) => quality === null),
      'recording',
      'Left out for lack of an analysis of the pinned version',
    ],
    [outside, 'visit', 'Included, though outside the window'],
  ];
  return cases
    .filter(([{ length }]) => length > 0)
    .map(([{ length }, noun, what]) => `${what}: ${counted(length, noun)}.`);
}

export async function studyResults(actor: Actor, query: ResultsQuery): Promise<StudyResults> {
  const study = await getStudy(actor);
  const { outcome, task = study.tasks[0]!, analyses } = query;
  if (!study.tasks.includes(task))
    throw new BadRequestException(`The study does not use the task ${task}.`);
  const records = await studyRecords(actor, study, [outcome]);
  const counts = (take: Take): boolean =>
    take.task === task &&
    (take.state === 'accepted' ||
      (take.state === 'unreviewed' && analyses === 'not-rejected' && take.quality !== 'unusable'));
  const people = records.map(({ armId, siteId, visits }) => ({
    armId,
    siteId,
    values: study.timepoints.map(({ id }) => {
      const visit = visits.find(({ timepointId }) => timepointId === id);
      return (visit && valueAt(visit, outcome, counts)?.value) ?? NaN;
    }),
  }));

  const timepoints = study.timepoints.map(({ id: timepointId }, at) => {
    const present = (group: typeof people, of: (values: number[]) => number): number[] =>
      group.map(({ values }) => of(values)).filter(Number.isFinite);
    const now = (group: typeof people): number[] => present(group, (values) => values[at]!);
    const change = (group: typeof people): number[] =>
      at === 0 ? [] : present(group, (values) => values[at]! - values[0]!);
    const arms = study.arms.map(({ id }) => people.filter(({ armId }) => armId === id));
    const sites = study.sites.map(({ id }) => now(people.filter(({ siteId }) => siteId === id)));
    return {
      timepointId,
      arms: arms.map((arm, i) => ({
        armId: study.arms[i]!.id,
        mean: levelOf(now(arm)),
        change: meanOf(change(arm)),
        changeOverFirstArm: i === 0 ? null : differenceOfMeans(change(arms[0]!), change(arm)),
      })),
      sites: sites.map((values, i) => ({ siteId: study.sites[i]!.id, mean: levelOf(values) })),
      sitesP: welchAnova(sites.filter(({ length }) => length > 0)),
    };
  });
  actor.note({ detail: outcome });
  return {
    timepoints,
    warnings: [
      ...(await lockWarnings(actor, study)),
      ...warningsOn(study, records, outcome, task, counts),
    ],
    method: METHOD,
  };
}
