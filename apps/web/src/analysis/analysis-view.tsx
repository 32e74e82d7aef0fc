import type { AnalysisDto, AnalysisSettings, AnalysisSummary, RecordingDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { IMMUTABLE, useApi } from '../api/client';
import { Card } from '../ui/card';
import { Pending } from '../ui/states';
import { AnalyseAgain } from './analyse-again';
import { Downloads } from './downloads';
import { History } from './history';
import { Provenance } from './provenance';
import { ResultView } from './result-view';
import { isUnfinished, Progress } from './status';

interface Props {
  readonly recording: RecordingDto;
  readonly summary: AnalysisSummary;
  readonly onAnalyse?: (settings: AnalysisSettings) => Promise<void>;
}

export function AnalysisView({ recording, summary, onAnalyse }: Props): ReactNode {
  const { id, status, settings } = summary;
  const { data: analysis, error } = useApi<AnalysisDto>(
    status === 'done' ? `/analyses/${id}` : undefined,
    IMMUTABLE,
  );
  if (status === 'done' && !analysis) return <Pending error={error} />;
  const result = analysis?.result;
  return (
    <>
      {isUnfinished(summary) && <Progress analysis={summary} />}
      {status === 'failed' && (
        <section className="verdict unusable" role="alert" aria-label="Failure">
          <h2>The recording could not be analysed</h2>
          <p>{summary.error}</p>
          <p className="muted">
            Nothing was measured. Your upload is kept, and can be downloaded below.
          </p>
        </section>
      )}
      {analysis && result && (
        <ResultView
          folder={`/analyses/${id}/files`}
          files={analysis.files}
          result={result}
          onChange={onAnalyse && ((changed) => onAnalyse({ ...settings, ...changed }))}
        />
      )}
      <div className="columns">
        <div className="stack">
          <Card title="Downloads">
            <Downloads assets={recording.assets} analysis={analysis} />
          </Card>
          <Card title="Analyses">
            <History analyses={recording.analyses} shownId={id} />
            {result && <Provenance provenance={result.provenance} />}
          </Card>
        </div>
        {!isUnfinished(summary) && onAnalyse && (
          <Card title="Analyse again">
            <AnalyseAgain
              settings={settings}
              measured={result?.recording}
              hasAudio={recording.assets.some(({ role }) => role === 'audio')}
              onAnalyse={onAnalyse}
            />
          </Card>
        )}
      </div>
    </>
  );
}
