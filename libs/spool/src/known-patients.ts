import { join } from 'node:path';
import { formatDay, takePatientSchema, type TakePatient } from '@rima/contracts';
import { z } from 'zod';
import { explainDisk, readJson, writeJson } from './disk.js';
import type { Spool } from './spool.js';

const MOST = 20;

const addedSchema = z.array(z.object({ savedAt: z.string(), patient: takePatientSchema }));
const pathIn = ({ folder }: Spool): string => join(folder, 'patients.json');

async function readAdded(spool: Spool): Promise<z.infer<typeof addedSchema>> {
  return addedSchema.safeParse(await readJson(pathIn(spool))).data ?? [];
}

export async function noteAdded(spool: Spool, patient: TakePatient): Promise<void> {
  const added = [{ savedAt: new Date().toISOString(), patient }, ...(await readAdded(spool))];
  await writeJson(pathIn(spool), added.slice(0, MOST)).catch((error: unknown) => {
    throw explainDisk(error, spool.folder);
  });
}

/** Those who were recorded or added here since a time, the latest first. */
export async function knownPatients(spool: Spool, since = ''): Promise<TakePatient[]> {
  const uses = [...(await spool.list()), ...(await readAdded(spool))]
    .filter(({ savedAt }) => savedAt >= since)
    .sort((a, b) => b.savedAt.localeCompare(a.savedAt));
  const patients = new Map<string, TakePatient>();
  for (const { patient } of uses)
    if (patient && !patients.has(patient.id)) patients.set(patient.id, patient);
  return [...patients.values()];
}

/** Those entered while the server was down, of whom it has not heard yet. */
export async function unsentPatients(spool: Spool, since?: string): Promise<TakePatient[]> {
  const delivered = (await spool.list()).filter(({ state }) => state === 'delivered');
  return (await knownPatients(spool, since)).filter(
    ({ id, isNew }) => isNew && !delivered.some(({ patient }) => patient?.id === id),
  );
}

const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** Each word must be in a name, the record number or the birth date. */
export function matching(patients: readonly TakePatient[], query: string): TakePatient[] {
  const words = plain(query).split(/[\s,]+/);
  return patients.filter(({ familyName, givenName, recordNumber, birthDate }) => {
    const born = birthDate ? [birthDate, formatDay(birthDate)] : [];
    const text = plain([familyName, givenName, recordNumber, ...born].join(' '));
    return words.every((word) => text.includes(word));
  });
}
