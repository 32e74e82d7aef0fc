import type { DiagnosticReport } from '@medplum/fhirtypes';
import { Prisma } from '@rima/database';
import { toDay } from '../../http/days.js';
import { ownCode, PARAMETERS, SYSTEMS } from '../codes.js';
import type { Kind } from '../kind.js';
import { day, instant, OF_A_VISIT, PATIENT_AND_VISIT, token } from '../parameters.js';
import { observationId } from './observation.js';
import { loadTakes, TAKES, type TakeRow } from './takes.js';

const { sql } = Prisma;

export const DIAGNOSTIC_REPORT: Kind<TakeRow & { readonly examination: string }> = {
  name: 'DiagnosticReport',
  documentation: "A recording's newest analysis, under the recording's id.",
  rows: sql`SELECT *, CASE WHEN (SELECT bool_and(role <> 'video') FROM "Asset" WHERE "recordingId" = takes.id)
    THEN 'voice' ELSE 'videoendoscopy' END AS examination FROM (${TAKES}) takes`,
  parameters: {
    ...OF_A_VISIT,
    code: token(sql`x.examination`, SYSTEMS.examination.url),
    date: day(sql`x.date`),
    issued: instant(sql`x.issued`),
    status: token(sql`x.status`, 'http://hl7.org/fhir/diagnostic-report-status'),
    conclusion: token(sql`x.quality`, SYSTEMS.quality.url),
  },
  sort: '-date',
  includes: { ...PATIENT_AND_VISIT, result: 'result', media: 'media' },
  async load(context, rows) {
    return (await loadTakes(context, rows)).map(([row, take]): DiagnosticReport => {
      const code = ownCode('examination', row.examination);
      const issued = row.issued.toISOString();
      return {
        resourceType: 'DiagnosticReport',
        id: row.id,
        meta: take.meta,
        status: row.status,
        code: { ...code, text: `${code.text}: ${ownCode('task', row.task).text}` },
        subject: { reference: `Patient/${row.patient}` },
        encounter: { reference: `Encounter/${row.encounter}` },
        effectiveDateTime: toDay(row.date),
        issued,
        result: PARAMETERS.filter(({ id }) => id in take.result.parameters).map(({ id }) => ({
          reference: `Observation/${observationId(row.id, id)}`,
        })),
        media: take.media.map(({ id }) => ({ link: { reference: `Media/${id}` } })),
        conclusion: take.remarks.join('\n'),
        conclusionCode: [ownCode('quality', take.result.quality.status)],
        presentedForm: [
          {
            contentType: 'application/pdf',
            url: `${context.api}/analyses/${row.analysis}/report.pdf`,
            creation: issued,
          },
        ],
      };
    });
  },
};
