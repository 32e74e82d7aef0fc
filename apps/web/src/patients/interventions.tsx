import { formatDay, INTERVENTIONS, type InterventionDto, type List } from '@rima/contracts';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { change } from '../api/client';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Choice, DateField, Field, textsOf } from '../ui/form';
import { Fetched } from '../ui/states';
import { today } from '../ui/words';

const entered = (fields: FormData): object => ({
  ...textsOf(fields, null),
  description: fields.get('description'),
});

export function Interventions({ patientId }: { patientId: string }): ReactNode {
  const path = `/patients/${patientId}/interventions`;
  const { mayChange } = useRights();
  const add = (
    <Action label="Add intervention" onSubmit={(fields) => change('POST', path, entered(fields))}>
      <Fields />
    </Action>
  );
  return (
    <Card title="Interventions" tools={mayChange && add}>
      <Fetched<List<InterventionDto>> path={path}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="muted">None recorded.</p>
          ) : (
            items.map((intervention) => {
              const { id, kind, date, endDate, description, version } = intervention;
              return (
                <div key={id} className="entry">
                  <div>
                    {INTERVENTIONS[kind]}
                    <small>
                      {formatDay(date)}
                      {endDate && ` to ${formatDay(endDate)}`}
                    </small>
                    <small>{description}</small>
                  </div>
                  {mayChange && (
                    <div className="actions">
                      <Action
                        label="Edit"
                        submit="Save"
                        onSubmit={(fields) =>
                          change('PATCH', `/interventions/${id}`, { ...entered(fields), version })
                        }
                      >
                        <Fields intervention={intervention} />
                      </Action>
                      <Action
                        label="Delete"
                        isGrave
                        onSubmit={() => change('DELETE', `/interventions/${id}`)}
                      >
                        <p>
                          {INTERVENTIONS[kind]}, {formatDay(date)}
                        </p>
                      </Action>
                    </div>
                  )}
                </div>
              );
            })
          )
        }
      </Fetched>
    </Card>
  );
}

function Fields({ intervention }: { intervention?: InterventionDto }): ReactNode {
  return (
    <>
      <Choice label="Kind" name="kind" options={INTERVENTIONS} defaultValue={intervention?.kind} />
      <div className="pair">
        <DateField label="Date" name="date" required defaultValue={intervention?.date ?? today()} />
        <DateField
          label="Until (optional)"
          name="endDate"
          defaultValue={intervention?.endDate ?? ''}
        />
      </div>
      <Field
        label="Description (optional)"
        name="description"
        maxLength={1000}
        defaultValue={intervention?.description}
      />
    </>
  );
}
