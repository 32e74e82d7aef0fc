import { BadRequestException } from '@nestjs/common';
import type { InterventionChange, InterventionDto, NewIntervention } from '@rima/contracts';
import type { Intervention } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { NEXT_VERSION, noteChanges, unlessStale } from '../http/changes.js';
import { fromDay, toDay } from '../http/days.js';
import { holdPatient } from '../patients/patient.service.js';

function toDto({ id, kind, date, endDate, description, version }: Intervention): InterventionDto {
  return {
    id,
    kind: kind as InterventionDto['kind'],
    date: toDay(date),
    endDate: toDay(endDate),
    description,
    version,
  };
}

function inOrder(intervention: Intervention): InterventionDto {
  if (intervention.endDate && intervention.endDate < intervention.date)
    throw new BadRequestException('The intervention ends before it starts.');
  return toDto(intervention);
}

export async function listInterventions(
  { db }: Actor,
  patientId: string,
): Promise<InterventionDto[]> {
  return (await db.intervention.findMany({ where: { patientId }, orderBy: { date: 'desc' } })).map(
    toDto,
  );
}

export async function createIntervention(
  actor: Actor,
  patientId: string,
  given: NewIntervention,
): Promise<InterventionDto> {
  await holdPatient(actor, patientId);
  const data = {
    ...given,
    siteId: actor.siteId,
    patientId,
    date: fromDay(given.date),
    endDate: fromDay(given.endDate),
  };
  const created = await actor.db.intervention.create({ data });
  actor.note({ subjectId: created.id });
  return inOrder(created);
}

export async function changeIntervention(
  actor: Actor,
  id: string,
  { version, ...change }: InterventionChange,
): Promise<InterventionDto> {
  const { intervention } = actor.db;
  const before = await intervention.findUniqueOrThrow({ where: { id } });
  const data = {
    ...change,
    date: fromDay(change.date),
    endDate: fromDay(change.endDate),
    ...NEXT_VERSION,
  };
  const changed = await intervention.updateManyAndReturn({ where: { id, version }, data });
  unlessStale({ count: changed.length }, 'intervention');
  noteChanges(actor, before, changed[0]!);
  return inOrder(changed[0]!);
}

export async function deleteIntervention(
  { db }: Actor,
  id: string,
  version: number,
): Promise<void> {
  unlessStale(await db.intervention.deleteMany({ where: { id, version } }), 'intervention');
}
