import { RATER_SCALES, scaleName, TASK_NAMES, type StudyDto } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { Checks, Field, LongText, textOf } from '../ui/form';

const SCALE_NAMES = Object.fromEntries(
  RATER_SCALES.map((scale) => [scale.id, scale.group === 'GRBAS' ? scaleName(scale) : scale.name]),
);

type Timepoint = Partial<StudyDto['timepoints'][number]>;

const FIRST_TIMEPOINT: Timepoint = { name: 'Before', day: 0, daysBefore: 30, daysAfter: 0 };

export function DesignFields({ study }: { study?: StudyDto }): ReactNode {
  const days = { type: 'number', required: true, max: 3650 };
  return (
    <>
      <Field label="Name" name="name" required maxLength={200} defaultValue={study?.name} />
      <LongText
        label="Description (optional)"
        name="description"
        defaultValue={study?.description}
      />
      <Field
        label="Planned participants (optional)"
        name="target"
        type="number"
        min={1}
        defaultValue={study?.target ?? ''}
      />
      <Rows<{ id?: string; name?: string }>
        noun="arm"
        legend="Arms"
        hint="The others are compared with the first."
        first={study?.arms ?? [{}]}
      >
        {(arm, number) => (
          <Field
            label={`Arm ${number}`}
            name="arm.name"
            required
            maxLength={40}
            defaultValue={arm.name}
          />
        )}
      </Rows>
      <Rows<Timepoint>
        noun="timepoint"
        legend="Timepoints"
        hint="Days count from each participant's start date. A visit is on time within its window."
        first={study?.timepoints ?? [FIRST_TIMEPOINT]}
      >
        {(timepoint, number) => (
          <>
            <Field
              label={`Timepoint ${number}`}
              name="timepoint.name"
              required
              maxLength={40}
              defaultValue={timepoint.name}
            />
            <Field label="Day" name="timepoint.day" {...days} defaultValue={timepoint.day} />
            <Field
              label="Days before"
              name="timepoint.daysBefore"
              {...days}
              min={0}
              defaultValue={timepoint.daysBefore}
            />
            <Field
              label="Days after"
              name="timepoint.daysAfter"
              {...days}
              min={0}
              defaultValue={timepoint.daysAfter}
            />
          </>
        )}
      </Rows>
      <Checks
        label="Voice tasks"
        name="tasks"
        options={TASK_NAMES}
        chosen={study?.tasks ?? ['sustained-habitual']}
      />
      <Checks
        label="What blinded raters score"
        name="scales"
        options={SCALE_NAMES}
        chosen={study?.scales}
      />
    </>
  );
}

interface RowsProps<Item> {
  readonly noun: string;
  readonly legend: string;
  readonly hint: string;
  readonly first: readonly Item[];
  readonly children: (item: Partial<Item>, number: number) => ReactNode;
}

function Rows<Item extends { id?: string }>({
  noun,
  legend,
  hint,
  first,
  children,
}: RowsProps<Item>): ReactNode {
  const [rows, setRows] = useState<{ key: number; item: Partial<Item> }[]>(
    first.map((item, key) => ({ key, item })),
  );
  return (
    <fieldset>
      <legend>{legend}</legend>
      <small>{hint}</small>
      {rows.map(({ key, item }, index) => (
        <div key={key} className="line" role="group" aria-label={`${legend}, row ${index + 1}`}>
          <input type="hidden" name={`${noun}.id`} value={item.id ?? ''} />
          {children(item, index + 1)}
          <button
            type="button"
            disabled={rows.length === 1}
            onClick={() => setRows(rows.toSpliced(index, 1))}
          >
            Remove
          </button>
        </div>
      ))}
      <button
        type="button"
        onClick={() => setRows([...rows, { key: rows.at(-1)!.key + 1, item: {} }])}
      >
        Add {noun}
      </button>
    </fieldset>
  );
}

export function designOf(fields: FormData): object {
  const rows = (noun: string, numbers: string[] = []): object[] =>
    fields.getAll(`${noun}.id`).map((id, row) => ({
      id: id || undefined,
      name: fields.getAll(`${noun}.name`)[row],
      ...Object.fromEntries(
        numbers.map((name) => [name, Number(fields.getAll(`${noun}.${name}`)[row])]),
      ),
    }));
  return {
    name: fields.get('name'),
    description: fields.get('description'),
    target: textOf(fields, 'target') ? Number(fields.get('target')) : null,
    arms: rows('arm'),
    timepoints: rows('timepoint', ['day', 'daysBefore', 'daysAfter']),
    tasks: fields.getAll('tasks'),
    scales: fields.getAll('scales'),
  };
}
