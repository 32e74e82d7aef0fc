import type { FrameRange, PreviousVisit, Result } from '@rima/contracts';
import type { ReactNode } from 'react';
import { useApi } from '../api/client';
import { usePlayer } from '../player/use-player';
import { Summaries } from '../plots/summaries';
import { indicesOf } from '../plots/time';
import { parseCaptureRate } from '../recordings/capture-rate';
import { Field, Form, textOf } from '../ui/form';
import { Pending } from '../ui/states';
import { Headlines } from './headlines';
import { Parameters } from './parameters';
import { Verdict } from './verdict';
import { VoiceAlone } from './voice-alone';
import { Workstation, type Ownership } from './workstation';

interface Props {
  /** The path of the analysis's files in the API. */
  readonly folder: string;
  readonly result: Result;
  readonly own?: Ownership;
}

export function ResultView({ folder, result, own }: Props): ReactNode {
  const { player, error } = usePlayer(result.recording && folder);
  const { data: previous } = useApi<PreviousVisit>(own && `/analyses/${own.analysisId}/previous`);
  const view = player?.view;
  const giveRate = async (fields: FormData): Promise<void> =>
    own?.onAnalyse?.({ ...own.settings, fps: parseCaptureRate(textOf(fields, 'fps')) });
  const jump = (frames: FrameRange): void => {
    if (!view) return;
    const { start, end } = indicesOf(view, frames);
    const margin = Math.max(20, (end - start) / 10);
    player.show({ start: start - margin, end: end + margin });
    player.seek(start);
    document.getElementById('video')!.scrollIntoView({ block: 'nearest' });
  };
  return (
    <>
      <Verdict result={result} onJump={jump}>
        {result.recording?.fps === null && own?.onAnalyse && (
          <Form submit="Analyse with this rate" onSubmit={giveRate}>
            <Field label="The camera's frames a second" name="fps" inputMode="decimal" required />
          </Form>
        )}
      </Verdict>
      <Headlines parameters={result.parameters} previous={previous} />
      {!result.recording ? (
        <VoiceAlone folder={folder} />
      ) : view ? (
        <>
          <Workstation player={player} view={view} own={own} />
          <Summaries player={player} view={view} />
        </>
      ) : (
        <div className="card waiting">
          <Pending error={error} />
        </div>
      )}
      <Parameters parameters={result.parameters} previous={previous} />
    </>
  );
}
