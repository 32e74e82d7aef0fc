import { randomUUID } from 'node:crypto';
import { ConflictException } from '@nestjs/common';
import type { NewStudy, StudyChange, StudyDto } from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { clash, NEXT_VERSION, noteChanges, unlessStale } from '../http/changes.js';
import { found } from '../http/found.js';
import { holdStudy, requireOpen } from './open.js';
import { currentVersion, getStudy } from './study.dto.js';
import { linkVisits } from './visit-links.js';

const idsOf = (items: readonly { id?: string }[]): string[] => items.flatMap(({ id }) => id ?? []);

/** A, B, …, Z, AA, AB, … */
function siteCode(index: number): string {
  return (
    (index >= 26 ? siteCode(Math.floor(index / 26) - 1) : '') +
    String.fromCharCode(65 + (index % 26))
  );
}

async function setArms({ db, studyId }: Actor, arms: NewStudy['arms']): Promise<void> {
  await db.arm
    .deleteMany({ where: { studyId, id: { notIn: idsOf(arms) } } })
    .catch(clash('reference', 'An arm that has participants cannot be removed.'));
  for (const [position, { id, name }] of arms.entries()) {
    const data = { studyId, name, position };
    if (id) found((await db.arm.updateManyAndReturn({ where: { id }, data }))[0], 'arm');
    else await db.arm.create({ data });
  }
}

async function setTimepoints(
  { db, studyId }: Actor,
  timepoints: NewStudy['timepoints'],
): Promise<void> {
  await db.timepoint
    .deleteMany({ where: { studyId, id: { notIn: idsOf(timepoints) } } })
    .catch(clash('reference', 'A timepoint that has visits cannot be removed.'));
  for (const { id, ...timepoint } of timepoints) {
    const data = { studyId, ...timepoint };
    if (id)
      found((await db.timepoint.updateManyAndReturn({ where: { id }, data }))[0], 'timepoint');
    else await db.timepoint.create({ data });
  }
}

async function setSites({ db, studyId }: Actor, siteIds: readonly string[]): Promise<void> {
  const present = await db.studySite.findMany({ where: { studyId } });
  if (present.some(({ siteId, issued }) => issued > 0 && !siteIds.includes(siteId)))
    throw new ConflictException('A site that has enrolled patients cannot be removed.');
  await db.studySite.deleteMany({ where: { studyId, siteId: { notIn: [...siteIds] } } });
  let next = 0;
  for (const siteId of siteIds.filter((id) => !present.some((site) => site.siteId === id))) {
    found(await db.site.findUnique({ where: { id: siteId } }), 'site');
    while (present.some(({ code }) => code === siteCode(next))) next++;
    await db.studySite.create({ data: { studyId, siteId, code: siteCode(next++) } });
  }
}

export async function changeStudy(actor: Actor, given: StudyChange): Promise<StudyDto> {
  const { version, arms, timepoints, siteIds, ...change } = given;
  await holdStudy(actor);
  await requireOpen(actor, actor.studyId);
  const before = await getStudy(actor);
  const where = { id: actor.studyId, version };
  unlessStale(
    await actor.db.study.updateMany({ where, data: { ...change, ...NEXT_VERSION } }),
    'study',
  );
  if (arms) await setArms(actor, arms);
  if (timepoints) await setTimepoints(actor, timepoints);
  if (siteIds) await setSites(actor, siteIds);
  if (timepoints ?? change.tasks) await linkVisits(actor, null);
  const after = await getStudy(actor);
  noteChanges(actor, before, after);
  return after;
}

/** It starts with the maker as its coordinator, and their site as its first. */
export async function createStudy(
  actor: Actor,
  { arms, timepoints, ...design }: NewStudy,
): Promise<StudyDto> {
  const studyId = randomUUID();
  await actor.db.$executeRaw`SELECT found_study(${studyId}::uuid)`;
  actor.note({ subjectId: studyId, alsoIn: [actor.siteId] });
  await actor.enter({ studyId });
  const analysisVersionId = (await currentVersion(actor))?.id;
  await actor.db.study.update({ where: { id: studyId }, data: { ...design, analysisVersionId } });
  await setArms(actor, arms);
  await setTimepoints(actor, timepoints);
  return getStudy(actor);
}

/** Pins the version that the workers run. Resolves to the jobs for the recordings that lack it. */
export async function reanalyse(actor: Actor): Promise<string[]> {
  const { db, studyId } = actor;
  await holdStudy(actor);
  await requireOpen(actor, studyId);
  const current = await currentVersion(actor);
  if (!current)
    throw new ConflictException('No worker has started yet, so there is no version to pin.');
  await db.study.update({ where: { id: studyId }, data: { analysisVersionId: current.id } });
  const jobs = await db.$queryRaw<{ id: string }[]>`SELECT reanalyse_study() AS id`;
  actor.note({ detail: `version ${current.id}, ${jobs.length} recordings` });
  return jobs.map(({ id }) => id);
}
