'use client';
import { hasVideo } from '@rima/contracts';
import type { AnalysisDto, AnalysisSettings, RecordingDto, SessionDto } from '@rima/contracts';
import Link from 'next/link';
import { useRouter, useSearchParams } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { AnalysisView } from '../analysis/analysis-view';
import { isUnfinished } from '../analysis/status';
import { ApiError, apiUrl, post, useApi, usePolling, withQuery } from '../api/client';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { PendingPage, Problem } from '../ui/states';
import { formatMoment, TASK_NAMES } from '../ui/words';
import { useRights } from '../account/me';
import { usePatient } from '../patients/use-patient';
import { ChangeTask, MoveToSession } from './refiling';
import { MarkSeen } from '../worklist/mark-seen';
import { ImportedCard } from './imported';
import { MissingFile } from './missing-file';

const everyMs = ({ analyses, complete }: RecordingDto): number =>
  analyses.some(isUnfinished) ? 400 : complete ? 0 : 2000;

export function RecordingPage(): ReactNode {
  const path = `/recordings/${usePageId()}`;
  const router = useRouter();
  const chosenId = useSearchParams().get('analysis');
  const { data: recording, error, mutate, isValidating } = usePolling(path, everyMs);
  const session = useApi<SessionDto>(recording && `/sessions/${recording.sessionId}`);
  const patient = usePatient(session.data?.patientId);
  const { mayChange } = useRights();
  // Someone else's newer analysis must not take the place of one that is being corrected.
  const [seen, setSeen] = useState<{ id: string; isWarned?: boolean }>();
  const newest = recording?.analyses[0];
  if (newest && !seen && !isValidating) setSeen(newest);
  if (!recording || !patient.data)
    return <PendingPage error={error ?? session.error ?? patient.error} />;

  const { analyses, assets, synthetic, task } = recording;
  const shown = analyses.find(({ id }) => id === (chosenId ?? (seen ?? newest)?.id));
  const missing = assets.find(({ stored }) => !stored);
  const analyseAgain = async (settings: AnalysisSettings): Promise<void> => {
    const after = seen?.isWarned ? undefined : seen?.id;
    const { id } = await post<AnalysisDto>(withQuery(`${path}/analyses`, { after }), settings)
      .catch((error: Error) => {
        if (!(seen && error instanceof ApiError && error.status === 409)) throw error;
        setSeen({ id: seen.id, isWarned: true });
        throw new Error(`${error.message} Look at the latest, or send yours again to replace it.`);
      })
      .finally(mutate);
    setSeen({ id });
    if (chosenId) router.push(path);
    window.scrollTo(0, 0);
  };

  return (
    <>
      <PageHeading
        title={TASK_NAMES[task]}
        synthetic={synthetic}
        patient={patient.data}
        session={session.data}
        tools={
          <>
            {mayChange && !synthetic && (
              <>
                <ChangeTask recording={recording} />
                <MoveToSession path={path} version={recording.version} date={session.data!.date} />
              </>
            )}
            {shown?.status === 'done' && (
              <>
                {!synthetic && hasVideo(recording) && (
                  <Link
                    className="button"
                    href={`/patients/${patient.data.id}/side-by-side?recording=${recording.id}`}
                  >
                    Side by side
                  </Link>
                )}
                <a className="button" href={apiUrl(`/analyses/${shown.id}/report.pdf`)} download>
                  PDF for the record
                </a>
              </>
            )}
            {mayChange && <MarkSeen id={recording.id} isSeen={recording.isSeen} />}
          </>
        }
        facts={
          synthetic
            ? ['Picture and voice are computed by Rima. No person was recorded.']
            : assets.map(({ fileName }) => fileName)
        }
      />
      <div className="stack">
        {error && <Problem>{error.message}</Problem>}
        {chosenId && !shown && <Problem>This recording has no such analysis.</Problem>}
        {missing && mayChange && <MissingFile key={missing.id} asset={missing} onSent={mutate} />}
        {shown && shown !== analyses[0] && (
          <p className="banner">
            This is an earlier analysis, of {formatMoment(shown.createdAt)}.{' '}
            <Link href={path} onClick={() => setSeen(newest)}>
              Show the latest
            </Link>
          </p>
        )}
        {shown && (
          <AnalysisView
            key={shown.id}
            recording={recording}
            summary={shown}
            onAnalyse={mayChange ? analyseAgain : undefined}
          />
        )}
        {recording.imported && <ImportedCard imported={recording.imported} />}
      </div>
    </>
  );
}
