import { randomUUID } from 'node:crypto';
import { BadRequestException } from '@nestjs/common';
import { patientName, type ImportOptions, type ImportPreview } from '@rima/contracts';
import { readPatientList, Register } from '@rima/identity';
import type { Identity, ListedPatient } from '@rima/identity';
import type { Actor } from '../access/actor.js';
import { toDay } from '../http/days.js';
import { candidatesFor } from './duplicate.service.js';
import { numberInUse, patientRow } from './patient.service.js';

type Verdict = Pick<ImportPreview['rows'][number], 'status' | 'note'>;
type Seen = Identity & { readonly id?: string; readonly row?: number };

function describe(other: Seen): string {
  if (other.row) return `row ${other.row}`;
  const { birthDate, recordNumber } = other;
  return [patientName(other), birthDate && `born ${birthDate}`, recordNumber]
    .filter(Boolean)
    .join(', ');
}

const identityOf = ({ familyName, givenName, birthDate, recordNumber }: Identity): string =>
  JSON.stringify([familyName, givenName, birthDate ?? null, recordNumber ?? null])
    .normalize()
    .toLowerCase();

/** Judges each row by the site's patients and by the rows above it. */
function judge(
  rows: readonly ListedPatient[],
  known: readonly Seen[],
): (Verdict & { other?: Seen })[] {
  const register = new Register<Seen>();
  const byIdentity = new Map<string, Seen>();
  const byNumber = new Map<string | null | undefined, Seen>();
  const remember = (seen: Seen): void => {
    register.add(seen);
    byIdentity.set(identityOf(seen), seen);
    if (seen.recordNumber) byNumber.set(seen.recordNumber, seen);
  };
  known.forEach(remember);
  return rows.map(({ row, patient, problem }) => {
    if (problem) return { status: 'problem', note: problem };
    const same = byIdentity.get(identityOf(patient));
    if (same)
      return { status: 'known', note: same.row ? `The same as row ${same.row}.` : '', other: same };
    const holder = byNumber.get(patient.recordNumber);
    if (holder) {
      const note = `The record number belongs to ${describe(holder)}.`;
      return { status: 'problem', note, other: holder };
    }
    const other = register.findLike(patient);
    remember({ ...patient, row });
    return other
      ? { status: 'duplicate', note: `Like ${describe(other)}.`, other }
      : { status: 'new', note: '' };
  });
}

export async function previewImport(
  actor: Actor,
  file: Buffer,
  options: ImportOptions,
): Promise<ImportPreview> {
  const { patients, ...reading } = await readPatientList(file, options, toDay(new Date()));
  const verdicts = judge(
    patients,
    await candidatesFor(
      actor,
      patients.map(({ patient }) => patient),
    ),
  );
  actor.note({ patientIds: verdicts.flatMap(({ other }) => other?.id ?? []) });
  const counts = { new: 0, known: 0, duplicate: 0, problem: 0 };
  const rows = patients.map(({ row, patient }, i) => {
    const { status, note } = verdicts[i]!;
    counts[status]++;
    return { row, ...patient, status, note };
  });
  return { ...reading, counts, added: 0, rows };
}

/** Adds the new rows, all or none. The same file can be sent again once its problems are mended. */
export async function importPatients(
  actor: Actor,
  file: Buffer,
  options: ImportOptions,
): Promise<ImportPreview> {
  await actor.db
    .$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${`rima.import ${actor.siteId}`}))`;
  const preview = await previewImport(actor, file, options);
  const [question] = preview.questions;
  if (question) {
    const choices = question.choices.map(({ value, label }) => `${value} for ${label}`).join('; ');
    throw new BadRequestException(`${question.text} Set ${question.option} to: ${choices}.`);
  }
  const data = preview.rows
    .filter(
      ({ status }) => status === 'new' || (status === 'duplicate' && options.duplicates === 'add'),
    )
    .map(({ familyName, givenName, birthDate, recordNumber, sex }) => ({
      ...patientRow(actor.siteId, { familyName, givenName, birthDate, recordNumber, sex }),
      id: randomUUID(),
    }));
  await actor.db.patient.createMany({ data }).catch(numberInUse);
  actor.note({ patientIds: data.map(({ id }) => id), detail: `${data.length} added` });
  return { ...preview, added: data.length };
}
