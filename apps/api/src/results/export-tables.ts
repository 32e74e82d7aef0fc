// Every column is named here, so nothing reaches an export by being added to a record.
import { CATALOGUE, TAKE_STATES, type StudyDto } from '@rima/contracts';
import type { Table } from '@rima/tables';
import {
  isInWindow,
  valueAt,
  type Participant,
  type Take,
  type Visit,
} from '../studies/dataset.js';
import type { Rater } from './agreement.service.js';
import {
  measuresOf,
  number,
  parameterVariable,
  ratedScales,
  scaleVariable,
  text,
  widened,
} from './export-variables.js';
import type { Measure, Variable } from './export-variables.js';

type Cell = Table['rows'][number][number];

export interface ExportTable extends Table {
  readonly columns: readonly Variable[];
}

export interface ExportData {
  readonly study: StudyDto;
  readonly records: readonly Participant[];
  readonly raters: readonly Rater[];
}

const PERSON = [
  text('participant', 'Pseudonym'),
  text('site', 'Site', 'Its code in the study'),
  text('arm', 'Arm'),
  text('sex', 'Sex', 'female, male or other'),
  number('age', 'Age at day 0', 'Whole years; 90 stands for 90 or more'),
  number('withdrawn_day', 'Day of withdrawal'),
];
const TIMEPOINT = [text('timepoint', 'Timepoint'), number('timepoint_number', 'Timepoint, from 1')];
const VISIT = [
  number('day', 'Day of the visit', "From the participant's start date"),
  number('in_window', 'Within the window', '0 = no; 1 = yes'),
  text('diagnoses', 'Diagnoses', 'Codes, between spaces'),
];
const TASK = text('task', 'Voice task');
const TAKE = [TASK, number('take', "Number among the visit's takes of the task")];
const REVIEW = text('review', 'State of the review', TAKE_STATES.join(', '));

function personCells({ sites, arms }: StudyDto, person: Participant): Cell[] {
  const [site, arm] = [
    sites.find(({ id }) => id === person.siteId)!,
    arms.find(({ id }) => id === person.armId)!,
  ];
  return [person.pseudonym, site.code, arm.name, person.sex, person.age, person.withdrawnDay];
}

function visitCells(visit: Visit, timepoint: StudyDto['timepoints'][number]): Cell[] {
  return [visit.day, Number(isInWindow(visit, timepoint)), visit.diagnoses.join(' ') || null];
}

function measured(visit: Visit, { outcome, task }: Measure): ReturnType<typeof valueAt> {
  return valueAt(visit, outcome, (take) => take.task === task && take.state === 'accepted');
}

/** For each visit, the rows that `rowsOf` gives, after the cells that say whose visit it is. */
function byVisit({ study, records }: ExportData, rowsOf: (visit: Visit) => Cell[][]): Cell[][] {
  return records.flatMap((person) =>
    study.timepoints.flatMap((timepoint, at) => {
      const visit = person.visits.find(({ timepointId }) => timepointId === timepoint.id);
      if (!visit) return [];
      const head = [
        ...personCells(study, person),
        timepoint.name,
        at + 1,
        ...visitCells(visit, timepoint),
      ];
      return rowsOf(visit).map((row) => [...head, ...row]);
    }),
  );
}

const VISIT_HEAD = [...PERSON, ...TIMEPOINT, ...VISIT];

function wide({ study, records }: ExportData): ExportTable {
  const measures = measuresOf(study);
  const each = [...VISIT, ...measures];
  const cellsAt = ({ visits }: Participant, timepoint: StudyDto['timepoints'][number]): Cell[] => {
    const visit = visits.find(({ timepointId }) => timepointId === timepoint.id);
    if (!visit) return each.map(() => null);
    return [
      ...visitCells(visit, timepoint),
      ...measures.map((measure) => measured(visit, measure)?.value ?? null),
    ];
  };
  return {
    name: 'wide',
    columns: [
      ...PERSON,
      ...study.timepoints.flatMap((_, at) => each.map((variable) => widened(study, variable, at))),
    ],
    rows: records.map((person) => [
      ...personCells(study, person),
      ...study.timepoints.flatMap((timepoint) => cellsAt(person, timepoint)),
    ]),
  };
}

function long(data: ExportData): ExportTable {
  const measures = measuresOf(data.study);
  return {
    name: 'long',
    columns: [
      ...VISIT_HEAD,
      TASK,
      text(
        'variable',
        'What was measured or scored',
        'Defined in this dictionary, under the table "long.variable"',
      ),
      number('value', 'Value', "The mean of the accepted takes, or the session's score"),
      text('unit', 'Unit'),
      number('takes', 'Takes behind the value'),
    ],
    rows: byVisit(data, (visit) =>
      measures.flatMap((measure) => {
        const reading = measured(visit, measure);
        return reading
          ? [
              [
                measure.task,
                measure.name,
                reading.value,
                measure.unit || null,
                measure.task && reading.n,
              ],
            ]
          : [];
      }),
    ),
  };
}

function takes(data: ExportData): ExportTable {
  const all = data.records.flatMap(({ visits }) => visits.flatMap((visit) => visit.takes));
  const parameters = CATALOGUE.filter(
    ({ id }) => !id.startsWith('openhsv.') || all.some(({ values }) => id in values),
  );
  const valuesOf = ({ state, values }: Take): Cell[] =>
    parameters.map(({ id }) => (state === 'accepted' ? (values[id] ?? null) : null));
  return {
    name: 'takes',
    columns: [
      ...VISIT_HEAD,
      ...TAKE,
      text('quality', 'Quality verdict', 'good, review or unusable'),
      REVIEW,
      ...parameters.map(parameterVariable),
    ],
    rows: byVisit(data, (visit) =>
      visit.takes.map((take) => [
        take.task,
        take.number,
        take.quality,
        take.state,
        ...valuesOf(take),
      ]),
    ),
  };
}

function ratings(data: ExportData): ExportTable {
  const scales = ratedScales(data.study);
  const rowsOf = (take: Take): Cell[][] =>
    data.raters.flatMap(({ id, code }) => {
      const scores = take.blindRatings.find(({ userId }) => userId === id)?.scores;
      return scores
        ? [
            [
              take.task,
              take.number,
              take.state,
              code,
              ...scales.map((scale) => scores[scale.id] ?? null),
            ],
          ]
        : [];
    });
  return {
    name: 'ratings',
    columns: [
      ...VISIT_HEAD,
      ...TAKE,
      REVIEW,
      text('rater', 'Blinded rater'),
      ...scales.map(scaleVariable),
    ],
    rows: byVisit(data, (visit) => visit.takes.flatMap(rowsOf)),
  };
}

export function dataTables(data: ExportData): ExportTable[] {
  return [wide(data), long(data), takes(data), ratings(data)];
}
