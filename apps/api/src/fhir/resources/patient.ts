import type { Patient } from '@medplum/fhirtypes';
import { Prisma } from '@rima/database';
import { toDay } from '../../http/days.js';
import { hl7, markedIf } from '../codes.js';
import { idsOf, paired, type Kind } from '../kind.js';
import { day, recordNumber, token, words } from '../parameters.js';

const { sql } = Prisma;
const [FAMILY, GIVEN] = [sql`x."familyName"`, sql`x."givenName"`];

export const PATIENT: Kind = {
  name: 'Patient',
  documentation:
    'A patient. A record that was merged is inactive, and links to the one that stays.',
  rows: sql`SELECT id, id AS patient, "siteId", "familyName", "givenName", "birthDate",
    "recordNumber", sex, "mergedIntoId" FROM "Patient"`,
  parameters: {
    identifier: recordNumber(sql`x`),
    name: words(FAMILY, GIVEN),
    family: words(FAMILY),
    given: words(GIVEN),
    birthdate: day(sql`x."birthDate"`),
    gender: token(sql`x.sex`, 'http://hl7.org/fhir/administrative-gender'),
    active: token(sql`(x."mergedIntoId" IS NULL)::text`, ''),
  },
  async load({ db }, rows) {
    const patients = await db.patient.findMany({
      where: idsOf(rows),
      omit: { terms: true },
      include: { site: true, merged: { select: { id: true }, orderBy: { id: 'asc' } } },
    });
    const link = (type: 'replaces' | 'replaced-by', id: string): NonNullable<Patient['link']> => [
      { other: { reference: `Patient/${id}` }, type },
    ];
    return paired(rows, patients).map(([{ id }, patient]): Patient => {
      const { site, recordNumber, mergedIntoId } = patient;
      const identifier = {
        type: hl7('v2-0203', 'MR'),
        system: `urn:uuid:${site.id}`,
        assigner: { display: site.name },
      };
      return {
        resourceType: 'Patient',
        id,
        meta: markedIf(patient.synthetic),
        identifier: recordNumber ? [{ ...identifier, value: recordNumber }] : [],
        active: !mergedIntoId,
        name: [{ family: patient.familyName, given: patient.givenName.match(/\S+/g) ?? [] }],
        gender: (patient.sex ?? undefined) as Patient['gender'],
        birthDate: toDay(patient.birthDate) ?? undefined,
        managingOrganization: { display: site.name },
        link: mergedIntoId
          ? link('replaced-by', mergedIntoId)
          : patient.merged.flatMap((other) => link('replaces', other.id)),
      };
    });
  },
};
