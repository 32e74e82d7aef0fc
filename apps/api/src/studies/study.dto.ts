import type { Protocol, StudyDto, VoiceTask } from '@rima/contracts';
import type { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';

const PROTOCOL = {
  arms: { select: { id: true, name: true }, orderBy: { position: 'asc' } },
  timepoints: { omit: { studyId: true }, orderBy: { day: 'asc' } },
} as const;
const VERSION = { omit: { startedAt: true } } as const;

function toProtocol(study: Prisma.StudyGetPayload<{ include: typeof PROTOCOL }>): Protocol {
  const { id, name, description, arms, timepoints } = study;
  const lockedAt = study.lockedAt?.toISOString() ?? null;
  return { id, name, description, tasks: study.tasks as VoiceTask[], arms, timepoints, lockedAt };
}

export async function listProtocols({ db }: Actor): Promise<Protocol[]> {
  return (await db.study.findMany({ include: PROTOCOL, orderBy: { name: 'asc' } })).map(toProtocol);
}

/** That of the worker that started last. */
export function currentVersion({ db }: Actor): Promise<StudyDto['analysisVersion']> {
  return db.analysisVersion.findFirst({ ...VERSION, orderBy: { startedAt: 'desc' } });
}

export async function getStudy(actor: Actor): Promise<StudyDto> {
  const study = await actor.db.study.findUniqueOrThrow({
    where: { id: actor.studyId },
    include: { ...PROTOCOL, analysisVersion: VERSION, sites: { include: { site: true } } },
  });
  const { scales, target, analysisVersion, version } = study;
  return {
    ...toProtocol(study),
    ...{ scales, target, analysisVersion, version },
    sites: study.sites
      .map(({ site: { id, name }, code }) => ({ id, name, code }))
      .sort((a, b) => a.code.length - b.code.length || a.code.localeCompare(b.code)),
    currentAnalysisVersion: await currentVersion(actor),
  };
}
