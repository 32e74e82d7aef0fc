import { counted } from '@rima/contracts';
import { Card } from '@web/ui/card';
import { Warnings } from '@web/ui/states';
import type { ReactNode } from 'react';
import type { WatchView } from '../src/view';

export function Watched({
  watch: { folder, arriving, problems },
}: {
  watch: WatchView;
}): ReactNode {
  const badge = (
    <span
      className={`badge ${arriving ? 'due' : problems.length ? 'review' : 'good'}`}
      role="status"
    >
      {arriving ? `${counted(arriving, 'recording')} arriving` : 'Watching'}
    </span>
  );
  return (
    <Card title="Watched folder" tools={badge}>
      <p className="path">{folder}</p>
      <small>
        A recording whose name holds the patient&apos;s record number and family name is filed by
        itself. Others wait in the inbox.
      </small>
      <Warnings warnings={problems} />
    </Card>
  );
}
