'use client';
import { OUTCOMES, type Comparison, type SessionList, type VoiceTask } from '@rima/contracts';

import { useState, type ReactNode } from 'react';
import { useApi, withQuery } from '../api/client';
import { usePatient } from '../patients/use-patient';
import { Card } from '../ui/card';
import { Check, Choice } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { Method, Pending, PendingPage, Warnings } from '../ui/states';
import { Table } from '../ui/table';
import { formatDay, formatNumber, formatSigned, withUnit } from '../ui/words';

import { NoiseVerdict } from './change';
import { SideBySide } from './side-by-side';
import { TaskChoice } from './task-choice';

export function ComparePage(): ReactNode {
  const id = usePageId();
  const [chosen, setChosen] = useState<{ from?: string; to?: string; task?: VoiceTask }>({});
  const { data: patient, error } = usePatient(id);
  const { data: sessions, error: listError } = useApi<SessionList>(`/patients/${id}/sessions`);
  const used =
    sessions?.items.filter(
      ({ recordingCount, ratings }) => recordingCount > 0 || Object.keys(ratings).length > 0,
    ) ?? [];
  const { from = used.at(-1)?.id, to = used[0]?.id, task } = chosen;
  const { data: comparison, error: comparisonError } = useApi<Comparison>(
    from === to ? undefined : withQuery(`/patients/${id}/comparison`, { from, to, task }),
  );
  if (!patient || !sessions) return <PendingPage error={error ?? listError} />;

  const options = Object.fromEntries(used.map((session) => [session.id, formatDay(session.date)]));
  return (
    <>
      <PageHeading
        title="Two sessions compared"
        patient={patient}
        synthetic={patient.synthetic}
        tools={
          used.length > 1 && (
            <div className="filters">
              <Choice
                label="From"
                options={options}
                value={from}
                onChange={({ target }) => setChosen({ to, from: target.value })}
              />
              <Choice
                label="To"
                options={options}
                value={to}
                onChange={({ target }) => setChosen({ from, to: target.value })}
              />
              {comparison && (
                <TaskChoice
                  tasks={comparison.tasks}
                  task={comparison.to.task}
                  onChoose={(task) => setChosen({ from, to, task })}
                />
              )}
            </div>
          )
        }
      />
      {from === to ? (
        <p className="card empty">
          This takes two different sessions, each with a recording or a rating.
        </p>
      ) : !comparison ? (
        <Pending error={comparisonError} />
      ) : (
        <div className="stack">
          <Warnings warnings={comparison.warnings} />
          <Changes comparison={comparison} />
          {comparison.from.analyses[0] && comparison.to.analyses[0] && (
            <SideBySide
              key={[from, to, task].join()}
              patientId={id}
              left={comparison.from.analyses[0].recordingId}
              right={comparison.to.analyses[0].recordingId}
            />
          )}
        </div>
      )}
    </>
  );
}

function Changes({
  comparison: { from, to, rows, method },
}: {
  comparison: Comparison;
}): ReactNode {
  const [isWhole, setWhole] = useState(false);
  return (
    <Card
      title="Change"
      tools={<Check label="All parameters" onChange={({ target }) => setWhole(target.checked)} />}
    >
      <Table
        head={['Parameter', formatDay(from.date), formatDay(to.date), 'Change', 'Against noise']}
        figuresFrom={1}
        empty="Nothing was measured or rated."
      >
        {OUTCOMES.map((outcome) => {
          const row = rows.find((entry) => entry.outcome === outcome.id);
          return (
            row &&
            (isWhole || outcome.headline || outcome.isRating) && (
              <tr key={outcome.id} className="tight">
                <td>{withUnit(outcome)}</td>
                {[row.from, row.to].map((reading, side) => (
                  <td
                    key={side}
                    className="number"
                    title={reading?.takes.map(formatNumber).join(', ')}
                  >
                    {reading ? formatNumber(reading.value) : '–'}
                  </td>
                ))}
                <td className="number">
                  <b>{row.change && formatSigned(row.change.difference)}</b>
                </td>
                <td className="number">
                  {row.change && !outcome.isRating && <NoiseVerdict change={row.change} />}
                </td>
              </tr>
            )
          );
        })}
      </Table>
      <Method>{method}</Method>
    </Card>
  );
}
