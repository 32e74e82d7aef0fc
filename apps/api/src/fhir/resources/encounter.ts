import type { Encounter } from '@medplum/fhirtypes';
import { Prisma } from '@rima/database';
import { toDay } from '../../http/days.js';
import { hl7System, markedIf, ownCode, SYSTEMS } from '../codes.js';
import { idsOf, paired, type Kind, type Row } from '../kind.js';
import { day, OF_A_PATIENT, token } from '../parameters.js';

const { sql } = Prisma;
const diagnosis = token(sql`code`, SYSTEMS.diagnosis.url);

export const ENCOUNTER: Kind<Row & Pick<Encounter, 'status'>> = {
  name: 'Encounter',
  documentation: 'A session, with its diagnoses. Its notes are left out.',
  // A day is allowed for a site whose clock is ahead of the server's.
  rows: sql`SELECT id, "patientId" AS patient, date, diagnoses,
    CASE WHEN date > current_date + 1 THEN 'planned' ELSE 'finished' END AS status FROM "Session"`,
  parameters: {
    ...OF_A_PATIENT,
    date: day(sql`x.date`),
    status: token(sql`x.status`, 'http://hl7.org/fhir/encounter-status'),
    'reason-code': {
      type: 'token',
      match: (value) =>
        sql`EXISTS (SELECT FROM unnest(x.diagnoses) code WHERE ${diagnosis.match(value, '')})`,
    },
  },
  sort: '-date',
  includes: { patient: 'subject', subject: 'subject' },
  async load({ db }, rows) {
    const sessions = await db.session.findMany({
      where: idsOf(rows),
      include: { patient: { select: { synthetic: true } } },
    });
    return paired(rows, sessions).map(([{ id, patient, status }, session]): Encounter => ({
      resourceType: 'Encounter',
      id,
      meta: markedIf(session.patient.synthetic),
      status,
      // Rima is not told whether the patient was on a ward.
      class: { system: hl7System('v3-NullFlavor'), code: 'UNK' },
      subject: { reference: `Patient/${patient}` },
      period: { start: toDay(session.date), end: toDay(session.date) },
      reasonCode: session.diagnoses.map((code) => ownCode('diagnosis', code)),
    }));
  },
};
