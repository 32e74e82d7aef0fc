import { patientName, type AuditPage, type AuditQuery } from '@rima/contracts';
import type { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';

const PAGE = 100;

const endingIn = (...endings: string[]): Prisma.AuditEntryWhereInput => ({
  OR: endings.map((ending) => ({ action: { endsWith: `.${ending}` } })),
});
const READS = endingIn('read', 'list', 'search');
const EXPORTS = endingIn('export', 'download');
const KINDS = {
  read: READS,
  export: EXPORTS,
  change: { refused: false, NOT: [READS, EXPORTS] },
  refused: { refused: true },
};

const among = (ids: (string | null | undefined)[]): { where: { id: { in: string[] } } } => ({
  where: { id: { in: ids.filter((id) => typeof id === 'string') } },
});

export async function readAudit(
  actor: Actor,
  { before, patientId, userId, kind }: AuditQuery,
): Promise<AuditPage> {
  const { db } = actor;
  const merged = patientId ? await db.patient.findMany({ where: { mergedIntoId: patientId } }) : [];
  const entries = await db.auditEntry.findMany({
    where: {
      ...(kind && KINDS[kind]),
      ...(patientId && { patientIds: { hasSome: [patientId, ...merged.map(({ id }) => id)] } }),
      number: { lt: before },
      userId,
    },
    orderBy: { number: 'desc' },
    take: PAGE + 1,
  });
  const onlyPatient = ({ patientIds }: { patientIds: string[] }): string | undefined =>
    patientIds.length === 1 ? patientIds[0] : undefined;
  const users = await db.user.findMany({
    ...among(entries.map((entry) => entry.userId)),
    select: { id: true, name: true },
  });
  const tokens = await db.apiToken.findMany(among(entries.map(({ tokenId }) => tokenId)));
  const agents = await db.agent.findMany(among(entries.map(({ tokenId }) => tokenId)));
  const patients = await db.patient.findMany(among(entries.map(onlyPatient)));
  const items = entries.slice(0, PAGE).map((entry) => {
    const { number, action, refused, subjectId, patientIds, detail, hash, tokenId } = entry;
    const patient = patients.find(({ id }) => id === onlyPatient(entry));
    const agent = agents.find(({ id }) => id === tokenId);
    return {
      ...{ number, action, refused, subjectId, patientIds, detail, hash },
      at: entry.at.toISOString(),
      user: agent
        ? { id: agent.id, name: `Agent ${agent.name}` }
        : (users.find(({ id }) => id === entry.userId) ?? null),
      token: agent ? null : tokenId && (tokens.find(({ id }) => id === tokenId)?.name ?? tokenId),
      patientName: patient ? patientName(patient) : null,
    };
  });
  return { items, more: entries.length > PAGE };
}
