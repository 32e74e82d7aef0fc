import type { AnalysisSummary, Quality } from '@rima/contracts';
import type { ReactNode } from 'react';
import { change } from '../api/client';
import { Card } from '../ui/card';
import { Form } from '../ui/form';
import { Meter } from '../ui/states';
import { formatCount } from '../ui/words';

export const VERDICTS: Record<Quality['status'], string> = {
  good: 'Good quality',
  review: 'Needs review',
  unusable: 'Unusable',
};

const STATES = { queued: 'Waiting', running: 'Analysing', done: 'Done', failed: 'Failed' };

const STAGES: Record<string, string> = {
  drawing: 'Drawing the synthetic sample',
  reading: 'Reading the files',
  segmenting: 'Outlining the glottis',
  measuring: 'Measuring',
  saving: 'Saving the pictures and results',
};

export const isUnfinished = ({ status }: AnalysisSummary): boolean =>
  status === 'queued' || status === 'running';

/** A recording has no analysis until its upload is complete. */
export function StatusBadge({ analysis }: { analysis?: AnalysisSummary }): ReactNode {
  if (!analysis) return <span className="badge review">Upload incomplete</span>;
  const { quality, status, fault } = analysis;
  if (fault === 'cancelled') return <span className="badge">Cancelled</span>;
  return (
    <span className={`badge ${quality ?? status}`}>
      {quality ? VERDICTS[quality] : STATES[status]}
    </span>
  );
}

/** What the studies that use an analysis have made of it. */
export function Reviews({ analysis }: { analysis?: AnalysisSummary }): ReactNode {
  return analysis?.reviews.map(({ studyId, accepted, reason }) => (
    <small key={studyId}>
      {accepted ? 'Accepted by the study' : `Rejected by the study: ${reason}`}
    </small>
  ));
}

export function Progress({
  analysis: { id, status, progress },
  mayCancel,
}: {
  analysis: AnalysisSummary;
  mayCancel: boolean;
}): ReactNode {
  const stage =
    status === 'queued' ? 'Waiting for a worker' : (STAGES[progress?.stage ?? ''] ?? 'Starting');
  const frames =
    progress?.stage === 'segmenting' && progress.total
      ? { done: progress.done, total: progress.total }
      : undefined;
  return (
    <Card
      title="Analysis in progress"
      tools={
        mayCancel && (
          <Form
            submit="Cancel the analysis"
            quiet
            onSubmit={() => change('POST', `/analyses/${id}/cancel`)}
          />
        )
      }
    >
      <Meter
        label={
          frames
            ? `${stage}: frame ${formatCount(frames.done)} of ${formatCount(frames.total)}`
            : stage
        }
        share={frames && frames.done / frames.total}
      />
      <p className="muted">You can leave this page; the analysis goes on.</p>
    </Card>
  );
}
