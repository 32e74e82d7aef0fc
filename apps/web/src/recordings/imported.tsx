import { formatValue, type Imported, type ImportedParameter } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Card } from '../ui/card';
import { Table } from '../ui/table';

const SIGNALS = { gaw: 'Glottal area', audio: 'Audio' };
const ORIGINS = { table: 'as OpenHSV exported it', masks: "computed again from OpenHSV's masks" };

const shown = (value: number | null): string => (value === null ? '' : formatValue(value));

function Parameters({ rows }: { rows: readonly ImportedParameter[] }): ReactNode {
  const { signal, origin } = rows[0]!;
  return (
    <Table head={[`${SIGNALS[signal]}, ${ORIGINS[origin]}`, 'Mean', 'SD']} figuresFrom={1}>
      {rows.map(({ name, mean, sd }, i) => (
        <tr key={i}>
          <td>{name}</td>
          <td className="number">{shown(mean) || 'No value'}</td>
          <td className="number">{shown(sd)}</td>
        </tr>
      ))}
    </Table>
  );
}

/** What came with a recording from an archive. */
export function ImportedCard({ imported }: { imported: Imported }): ReactNode {
  const { from, time, comment, parameters } = imported;
  if (from === 'folder' && !comment) return null;
  const groups = Object.keys(SIGNALS)
    .map((name) => parameters.filter(({ signal }) => signal === name))
    .filter(({ length }) => length > 0);
  return (
    <Card title={from === 'openhsv' ? 'Imported from OpenHSV' : 'Imported'}>
      <div className="stack">
        {time && <p className="muted">Recorded at {time}.</p>}
        {comment && <p>Comment: {comment}</p>}
        {groups.length > 0 && (
          <>
            <p className="banner">
              These are OpenHSV&apos;s numbers, not Rima&apos;s. Its definitions differ, and some
              have defects: do not compare them with the values above. No study, course or
              comparison uses them.
            </p>
            <div className="columns">
              {groups.map((rows) => (
                <Parameters key={rows[0]!.signal} rows={rows} />
              ))}
            </div>
          </>
        )}
      </div>
    </Card>
  );
}
