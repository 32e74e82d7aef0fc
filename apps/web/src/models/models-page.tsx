'use client';
import { formatBytes, type ModelList } from '@rima/contracts';
import type { ReactNode } from 'react';
import { apiUrl, change, usePolling, withQuery } from '../api/client';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Field, textOf } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { PendingPage } from '../ui/states';
import { Table } from '../ui/table';
import { counted, formatMoment } from '../ui/words';

const everyMs = ({ items }: ModelList): number =>
  items.some(({ state }) => state === 'checking') ? 1000 : 0;

const register = (fields: FormData): Promise<void> =>
  change(
    'POST',
    withQuery('/site/models', { name: textOf(fields, 'name') }),
    fields.get('file') as File,
  );

function Use({ modelId, isActive }: { modelId: string | null; isActive: boolean }): ReactNode {
  if (isActive) return <span className="badge good">In use</span>;
  return (
    <Action
      label="Use"
      submit="Use this model"
      onSubmit={() => change('POST', '/site/models/active', { modelId })}
    >
      <p>
        Your site's new analyses will use it. Earlier ones stay as they are, and a comparison across
        the two warns of the difference.
      </p>
    </Action>
  );
}

export function ModelsPage(): ReactNode {
  const { data, error } = usePolling('/site/models', everyMs);
  if (!data) return <PendingPage error={error} />;
  const { items, correctedFrames } = data;
  const add = (
    <Action label="Register a model" submit="Register" onSubmit={register}>
      <Field label="Name" name="name" required maxLength={100} />
      <Field
        label="ONNX file"
        name="file"
        type="file"
        accept=".onnx"
        required
        hint="A worker checks that it runs and finds a synthetic glottis. That does not show that it is better."
      />
    </Action>
  );
  return (
    <>
      <PageHeading title="Models" facts={['The network that outlines the glottis']} />
      <div className="columns">
        <Card title="Your site's models" tools={add}>
          <Table head={['Model', 'Registered', '']}>
            <tr>
              <td>Rima's own</td>
              <td />
              <td className="actions">
                <Use modelId={null} isActive={!items.some(({ isActive }) => isActive)} />
              </td>
            </tr>
            {items.map(({ id, name, sha256, bytes, createdAt, state, problem, isActive }) => (
              <tr key={id}>
                <td>
                  {name}
                  <small>
                    {formatBytes(bytes)}, SHA-256 {sha256.slice(0, 12)}
                  </small>
                  <small>{problem}</small>
                </td>
                <td className="nowrap">{formatMoment(createdAt)}</td>
                <td className="actions">
                  {state === 'ready' ? (
                    <Use modelId={id} isActive={isActive} />
                  ) : (
                    <span className={state === 'refused' ? 'badge failed' : 'badge'}>
                      {state === 'refused' ? 'Refused' : 'Being checked'}
                    </span>
                  )}
                </td>
              </tr>
            ))}
          </Table>
        </Card>
        <Card title="Teach it your corrections">
          <p className="muted">
            Your site has {counted(correctedFrames, 'painted frame')}. They export in the BAGLS
            layout, on which Rima's training code can fine-tune the network.
          </p>
          {correctedFrames > 0 && (
            <div className="row">
              <a className="button" href={apiUrl('/site/corrected-frames')} download>
                Download the frames
              </a>
            </div>
          )}
        </Card>
      </div>
    </>
  );
}
