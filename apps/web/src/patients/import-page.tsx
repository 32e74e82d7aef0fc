'use client';
import { CODE_PAGES, formatBytes, IMPORT_FIELDS, IMPORT_LIMITS, SEXES } from '@rima/contracts';
import type { ImportField, ImportPreview, ImportQuestion } from '@rima/contracts';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import useSWRImmutable from 'swr/immutable';
import { post, withQuery } from '../api/client';
import { Card } from '../ui/card';
import { Check, Choice, Field, Form } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { Pending } from '../ui/states';
import { Table } from '../ui/table';
import { counted, formatCount, formatDay, patientName } from '../ui/words';

const STATES = {
  new: { words: 'New', tone: 'good' },
  known: { words: 'Here already', tone: '' },
  duplicate: { words: 'Likely duplicate', tone: 'review' },
  problem: { words: 'Cannot be read', tone: 'failed' },
};

export function ImportPage(): ReactNode {
  const [chosen, setChosen] = useState<{ file: File; at: number }>();
  return (
    <>
      <PageHeading title="Import patients" under="Patients" />
      <div className="stack">
        <section className="card">
          <Field
            label="CSV or Excel file"
            type="file"
            accept=".csv,.tsv,.txt,.xlsx"
            hint={`One patient a row, under headings such as name, birth date and record number. Up to ${formatCount(IMPORT_LIMITS.rows)} rows and ${formatBytes(IMPORT_LIMITS.bytes)}. Nothing is stored until you confirm.`}
            onChange={({ target, timeStamp }) =>
              setChosen(target.files?.[0] && { file: target.files[0], at: timeStamp })
            }
          />
        </section>
        {chosen && <Import key={chosen.at} {...chosen} />}
      </div>
    </>
  );
}

function Import({ file, at }: { file: File; at: number }): ReactNode {
  const [options, setOptions] = useState<Record<string, string>>({});
  // A question leaves the server's list once it is answered, but the answer must stay open to change.
  const [answered, setAnswered] = useState<ImportQuestion[]>([]);
  const [done, setDone] = useState<ImportPreview>();
  const { data, error, isLoading } = useSWRImmutable<ImportPreview, Error>(
    [at, options],
    () => post<ImportPreview>(withQuery('/patients/import/preview', options), file),
    { keepPreviousData: true, shouldRetryOnError: false },
  );
  if (done)
    return (
      <Card
        title={`${counted(done.added, 'patient')} added`}
        tools={
          <Link className="button" href="/patients">
            Go to the patients
          </Link>
        }
      >
        <Rows
          rows={done.rows.filter(({ status }) => status === 'problem')}
          empty="Every row could be read."
        />
      </Card>
    );
  if (!data) return <Pending error={error} />;

  const set = (name: string, value: string): void => setOptions({ ...options, [name]: value });
  const questions = [
    ...answered,
    ...data.questions.filter(({ option }) => !answered.some((old) => old.option === option)),
  ];
  const isAsked = (name: string): boolean => questions.some(({ option }) => option === name);
  const columns = Object.fromEntries([
    [0, 'None'],
    ...data.headings.map((heading, index) => [index + 1, heading || `Column ${index + 1}`]),
  ]);
  const count = data.counts.new + (options.duplicates === 'add' ? data.counts.duplicate : 0);
  const store = async (): Promise<void> =>
    setDone(await post<ImportPreview>(withQuery('/patients/import', options), file));
  return (
    <div className="columns">
      <Card
        title="Preview"
        tools={
          <div className="row">
            {Object.entries(STATES).map(([status, { words, tone }]) => (
              <span key={status} className={`badge ${tone}`}>
                {words}: {formatCount(data.counts[status as keyof typeof STATES])}
              </span>
            ))}
          </div>
        }
      >
        {error ? (
          <Pending error={error} />
        ) : (
          <Rows
            rows={data.rows}
            empty={
              data.questions.length > 0 ? 'Answer the question first.' : 'The file has no patients.'
            }
          />
        )}
      </Card>
      <Card title="How to read the file">
        {questions.map((question) => (
          <div key={question.option} className={options[question.option] ? undefined : 'banner'}>
            <Choice
              label={question.text}
              none="Choose …"
              value={options[question.option] ?? ''}
              options={Object.fromEntries(
                question.choices.map(({ value, label }) => [value, label]),
              )}
              onChange={({ target }) => {
                setAnswered(questions);
                set(question.option, target.value);
              }}
            />
          </div>
        ))}
        <div className="pair">
          {Object.entries(IMPORT_FIELDS).map(
            ([field, label]) =>
              data.headings.length > 0 &&
              !isAsked(field) && (
                <Choice
                  key={field}
                  label={label}
                  options={columns}
                  value={options[field] ?? data.columns[field as ImportField] ?? 0}
                  onChange={({ target }) => set(field, target.value)}
                />
              ),
          )}
        </div>
        {!isAsked('codePage') && !/\.xlsx$/i.test(file.name) && (
          <Choice
            label="Alphabet, if accents look wrong"
            none="As found"
            options={CODE_PAGES}
            onChange={({ target }) => set('codePage', target.value)}
          />
        )}
        {data.counts.duplicate > 0 && (
          <Check
            label="Add the likely duplicates too"
            onChange={({ target }) => set('duplicates', target.checked ? 'add' : 'skip')}
          />
        )}
        {!error && !isLoading && data.questions.length === 0 && count > 0 && (
          <Form submit={`Add ${counted(count, 'patient')}`} onSubmit={store} />
        )}
      </Card>
    </div>
  );
}

function Rows({ rows, empty }: { rows: ImportPreview['rows']; empty: string }): ReactNode {
  return (
    <Table head={['Row', 'Name', 'Born', 'Sex', 'Record number', 'State']} empty={empty}>
      {rows.map((row) => (
        <tr key={row.row}>
          <td className="muted nowrap">{row.row}</td>
          <td>{patientName(row)}</td>
          <td className="nowrap">{row.birthDate && formatDay(row.birthDate)}</td>
          <td className="nowrap">{row.sex && SEXES[row.sex]}</td>
          <td>{row.recordNumber}</td>
          <td>
            <span className={`badge ${STATES[row.status].tone}`}>{STATES[row.status].words}</span>
            <small>{row.note}</small>
          </td>
        </tr>
      ))}
    </Table>
  );
}
