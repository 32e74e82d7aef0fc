import type { AnalysisSettings, FrameRange, Result } from '@rima/contracts';
import type { ReactNode } from 'react';
import { CaptureFields, captureOf } from '../recordings/capture-fields';
import { Check, Field, Form, textOf } from '../ui/form';

interface Props {
  readonly settings: AnalysisSettings;
  readonly measured: Result['recording'];
  readonly hasAudio: boolean;
  readonly onAnalyse: (settings: AnalysisSettings) => Promise<void>;
}

export function AnalyseAgain({ settings, measured, hasAudio, onAnalyse }: Props): ReactNode {
  const { steady, frames, roi, midline, painted } = settings;
  const corrections = { frames, roi, midline, painted };
  const isCorrected = Object.values(corrections).some(Boolean);
  const submit = async (fields: FormData): Promise<void> =>
    onAnalyse({
      ...captureOf(fields),
      ...(fields.has('keep') && corrections),
      steady: stretchOf(fields),
      openhsv: fields.has('openhsv') || undefined,
      ignoreAudio: fields.has('ignoreAudio') || undefined,
    });
  const min = measured?.firstFrame ?? 0;
  const frame = {
    type: 'number',
    min,
    max: measured && min + measured.frames - 1,
    placeholder: 'Automatic',
  };
  return (
    <Form submit="Analyse again" onSubmit={submit}>
      <CaptureFields fps={settings.fps} orientation={settings.orientation} />
      <div className="pair">
        <Field label="Measure from frame" name="first" defaultValue={steady?.start} {...frame} />
        <Field label="To frame" name="last" defaultValue={steady && steady.end - 1} {...frame} />
      </div>
      <Check
        label="Add OpenHSV's own definitions"
        name="openhsv"
        defaultChecked={settings.openhsv}
      />
      {hasAudio && (
        <Check
          label="Leave the audio file out"
          name="ignoreAudio"
          defaultChecked={settings.ignoreAudio}
        />
      )}
      {isCorrected && <Check label="Keep the corrections" name="keep" defaultChecked />}
      <small>Earlier analyses stay as they are.</small>
    </Form>
  );
}

function stretchOf(fields: FormData): FrameRange | undefined {
  const [first, last] = [textOf(fields, 'first'), textOf(fields, 'last')];
  if (!first && !last) return undefined;
  if (Number(first) < Number(last)) return { start: Number(first), end: Number(last) + 1 };
  throw new Error(
    'Give a first frame and a later last one, or leave both empty for the steadiest stretch.',
  );
}
