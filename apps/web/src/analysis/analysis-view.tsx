import { hasVideo } from '@rima/contracts';
import type { AnalysisDto, AnalysisSettings, AnalysisSummary, RecordingDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { IMMUTABLE, useApi } from '../api/client';
import { Card } from '../ui/card';
import { Form } from '../ui/form';
import { Pending } from '../ui/states';
import { AnalyseAgain } from './analyse-again';
import { AnalyseVoiceAgain } from './analyse-voice-again';
import { Dicom } from './dicom';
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
  const { id, status } = summary;
  // Only this answer has the painted masks, which a further analysis must keep.
  const { data: analysis, error } = useApi<AnalysisDto>(
    isUnfinished(summary) ? undefined : `/analyses/${id}`,
    IMMUTABLE,
  );
  if (isUnfinished(summary)) return <Progress analysis={summary} mayCancel={Boolean(onAnalyse)} />;
  if (!analysis) return <Pending error={error} />;
  const { result, settings } = analysis;
  return (
    <>
      {status === 'failed' && (
        <section className="verdict unusable" role="alert" aria-label="Failure">
          <h2>
            {summary.fault === 'cancelled'
              ? 'The analysis was not finished'
              : 'The recording could not be analysed'}
          </h2>
          <p>{summary.error}</p>
          <p className="muted">
            Nothing was measured. Your upload is kept, and can be downloaded below.
          </p>
          {onAnalyse && <Form submit="Try again" quiet onSubmit={() => onAnalyse(settings)} />}
        </section>
      )}
      {result && (
        <ResultView
          folder={`/analyses/${id}/files`}
          result={result}
          own={{ analysisId: id, settings, onAnalyse }}
        />
      )}
      <div className="columns">
        <div className="stack">
          <Card title="Downloads">
            <Downloads assets={recording.assets} analysis={analysis} />
          </Card>
          {result && <Dicom analysisId={id} result={result} maySend={Boolean(onAnalyse)} />}
          <Card
            title="Analyses"
            tools={
              onAnalyse &&
              result &&
              summary !== recording.analyses[0] && (
                <Form submit="Go back to this one" quiet onSubmit={() => onAnalyse(settings)} />
              )
            }
          >
            <History analyses={recording.analyses} shownId={id} hasVideo={hasVideo(recording)} />
            {result && <Provenance provenance={result.provenance} />}
          </Card>
        </div>
        {onAnalyse && (
          <Card title="Analyse again">
            {hasVideo(recording) ? (
              <AnalyseAgain
                settings={settings}
                measured={result?.recording}
                hasAudio={recording.assets.some(({ role }) => role === 'audio')}
                onAnalyse={onAnalyse}
              />
            ) : (
              <AnalyseVoiceAgain settings={settings} onAnalyse={onAnalyse} />
            )}
          </Card>
        )}
      </div>
    </>
  );
}
