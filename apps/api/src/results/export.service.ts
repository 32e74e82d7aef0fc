import { createHash } from 'node:crypto';
import { ConflictException } from '@nestjs/common';
import { RESEARCH_NOTICE, type ExportQuery } from '@rima/contracts';
import { toCsv, toSav, toWorkbook, type Table } from '@rima/tables';
import type { Response } from 'express';
import type { Actor, AfterCommit } from '../access/actor.js';
import { sendZip, type ZipEntry } from '../http/send-zip.js';
import { changedSinceLock, studyRecords } from '../studies/dataset.js';
import { getStudy } from '../studies/study.dto.js';
import { ratersOf } from './agreement.service.js';
import { dataTables, type ExportData, type ExportTable } from './export-tables.js';
import { measuresOf, text } from './export-variables.js';

/** A workbook is built in memory. */
const MOST_EXCEL_CELLS = 3e6;
const MOST_EXCEL_COLUMNS = 16_384;

const csvOf = ({ columns, rows }: Table): string =>
  toCsv(
    columns.map(({ name }) => name),
    rows,
  );
const textTable = (name: string, headings: string[], rows: Table['rows']): Table => ({
  name,
  columns: headings.map((heading) => text(heading, heading)),
  rows,
});

function dictionary({ study }: ExportData, tables: readonly ExportTable[]): Table {
  const variables = [
    ...new Map(measuresOf(study).map((measure) => [measure.name, measure])).values(),
  ];
  const rows = [...tables, { name: 'long.variable', columns: variables }].flatMap(
    ({ name: table, columns }) =>
      columns.map(({ name, label, type, unit, definition }) => [
        table,
        name,
        label,
        type,
        unit || null,
        definition ?? null,
      ]),
  );
  return textTable(
    'dictionary',
    ['table', 'variable', 'label', 'type', 'unit', 'definition'],
    rows,
  );
}

async function provenance(
  actor: Actor,
  { study, records }: ExportData,
  dataSha256: string,
): Promise<Table> {
  const { _sum } = await actor.db.studySite.aggregate({ _sum: { issued: true } });
  const leftOut = (_sum.issued ?? 0) - records.length;
  const version = study.analysisVersion;
  return textTable(
    'provenance',
    ['item', 'value'],
    [
      ['notice', RESEARCH_NOTICE],
      ['study', study.name],
      ['data_locked', study.lockedAt ? 'yes' : 'no'],
      ['participants', String(records.length)],
      ['participants_erased_or_withdrawn_with_data', String(leftOut)],
      ['participants_erased_or_withdrawn_since_lock', String(await changedSinceLock(actor, study))],
      ['values', 'From accepted analyses of the pinned version only.'],
      ['analysis_version', version?.id ?? null],
      ['rima_version', version?.software ?? null],
      ['code_sha256', version?.codeSha256 ?? null],
      ['model_sha256', version?.modelSha256 ?? null],
      ['data_sha256', dataSha256],
      ...study.arms.map(({ name }, at) => [`arm_${at + 1}`, name]),
      ...study.timepoints.map(({ name, day, daysBefore, daysAfter }, at) => [
        `timepoint_${at + 1}`,
        `${name}: day ${day}, from ${day - daysBefore} to ${day + daysAfter}`,
      ]),
    ],
  );
}

function requireFitsExcel(tables: readonly Table[]): void {
  const cells = tables.reduce(
    (total, { rows, columns }) => total + rows.length * columns.length,
    0,
  );
  if (cells > MOST_EXCEL_CELLS || tables.some(({ columns }) => columns.length > MOST_EXCEL_COLUMNS))
    throw new ConflictException(
      `The export has ${cells} cells, too many for a workbook. Choose CSV or SPSS.`,
    );
}

/** `data_sha256` is that of the four CSV files end to end. The audit has it too, and so dates the export. */
export async function exportStudy(
  actor: Actor,
  { format }: ExportQuery,
  response: Response,
): Promise<AfterCommit<void>> {
  const study = await getStudy(actor);
  const records = await studyRecords(actor, study);
  const data = { study, records, raters: await ratersOf(actor, records) };
  const tables = dataTables(data);
  if (format === 'excel') requireFitsExcel(tables);
  const texts = tables.map(csvOf);
  const sha256 = texts.reduce((hash, csv) => hash.update(csv), createHash('sha256')).digest('hex');
  const notes = [dictionary(data, tables), await provenance(actor, data, sha256)];
  actor.note({ detail: `${format}, ${records.length} participants, data_sha256 ${sha256}` });

  const name = `rima-study-${sha256.slice(0, 8)}`;
  return async () => {
    if (format === 'excel')
      return void response.attachment(`${name}.xlsx`).send(await toWorkbook([...tables, ...notes]));
    await sendZip(response, `${name}-${format}.zip`, [
      ...tables.map((table, i): ZipEntry =>
        format === 'spss' ? [`${table.name}.sav`, toSav(table)] : [`${table.name}.csv`, texts[i]!],
      ),
      ...notes.map((table): ZipEntry => [`${table.name}.csv`, csvOf(table)]),
    ]);
  };
}
