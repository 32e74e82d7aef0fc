import { randomInt } from 'node:crypto';
import { NotFoundException } from '@nestjs/common';
import { HEARTBEAT_SECONDS } from '@rima/contracts';
import type { AgentDto, Backlog, Pairing, PairingCode } from '@rima/contracts';
import type { Agent, Database } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { appendAudit } from '../audit/append.js';
import { AGENT_TOKEN_PREFIX, hashOf, minutesFromNow, newSecret } from '../auth/secrets.js';
import { found } from '../http/found.js';

/** Crockford's base 32. Twelve of them hold 60 bits, too many to guess in a code's hour. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const CODE_MINUTES = 60;
const SILENT_AFTER_MS = 3000 * HEARTBEAT_SECONDS;

/** A code is read out and typed by hand. */
function hashOfCode(code: string): string {
  const plain = code.toUpperCase().replace(/[^0-9A-Z]/g, '');
  return hashOf(plain.replaceAll('O', '0').replace(/[IL]/g, '1'));
}

export async function addAgent(actor: Actor, name: string): Promise<PairingCode> {
  const group = (): string =>
    Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  const code = [group(), group(), group()].join('-');
  const codeExpiresAt = minutesFromNow(CODE_MINUTES);
  const { id } = await actor.db.agent.create({
    data: { siteId: actor.siteId, name, codeHash: hashOfCode(code), codeExpiresAt },
  });
  actor.note({ subjectId: id, detail: name });
  return { id, code, expiresAt: codeExpiresAt.toISOString() };
}

export function pair(database: Database, code: string): Promise<Pairing> {
  return database.$transaction(async (db) => {
    const { secret, secretHash } = newSecret(AGENT_TOKEN_PREFIX);
    const now = new Date();
    const [agent] = await db.agent.updateManyAndReturn({
      where: { codeHash: hashOfCode(code), codeExpiresAt: { gt: now }, revokedAt: null },
      data: { codeHash: null, secretHash, lastSeenAt: now },
      include: { site: true },
    });
    if (!agent) {
      throw new NotFoundException(
        'This code is wrong, used or over an hour old. Ask an admin for a new one, under Agents.',
      );
    }
    const { id, name, site } = agent;
    await appendAudit(db, site.id, {
      action: 'agent.pair',
      tokenId: id,
      subjectId: id,
      detail: name,
    });
    return { token: secret, agentName: name, siteId: site.id, siteName: site.name };
  });
}

export async function revokeAgent(actor: Actor, id: string): Promise<void> {
  const [agent] = await actor.db.agent.updateManyAndReturn({
    where: { id, revokedAt: null },
    data: { revokedAt: new Date() },
  });
  actor.note({ detail: found(agent, 'agent').name });
}

export async function noteContact(actor: Actor, backlog: Backlog): Promise<void> {
  const data = { backlog, lastSeenAt: new Date() };
  await actor.db.agent.updateMany({ where: { id: actor.userId }, data });
  actor.note({ isRoutine: true });
}

function stateOf({ lastSeenAt, codeExpiresAt }: Agent): AgentDto['state'] {
  if (!lastSeenAt) return codeExpiresAt > new Date() ? 'unpaired' : 'expired';
  return Date.now() - lastSeenAt.getTime() < SILENT_AFTER_MS ? 'online' : 'silent';
}

export async function listAgents({ db }: Actor): Promise<AgentDto[]> {
  const agents = await db.agent.findMany({
    where: { revokedAt: null },
    orderBy: [{ name: 'asc' }, { codeExpiresAt: 'asc' }],
  });
  return agents.map((agent) => ({
    id: agent.id,
    name: agent.name,
    state: stateOf(agent),
    lastSeenAt: agent.lastSeenAt?.toISOString() ?? null,
    backlog: agent.backlog as Backlog | null,
  }));
}
