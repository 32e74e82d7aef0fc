import type { AnalysisSettings } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Check, Field, Form, textOf } from '../ui/form';

interface Props {
  readonly settings: AnalysisSettings;
  readonly onAnalyse: (settings: AnalysisSettings) => Promise<void>;
}

function secondsOf(fields: FormData): AnalysisSettings['seconds'] {
  const [start, end] = [textOf(fields, 'start'), textOf(fields, 'end')];
  if (!start && !end) return undefined;
  if (Number(start) < Number(end)) return { start: Number(start), end: Number(end) };
  throw new Error('Give a start and a later end, or leave both empty for all the phonation.');
}

export function AnalyseVoiceAgain({ settings: { seconds, openhsv }, onAnalyse }: Props): ReactNode {
  const submit = async (fields: FormData): Promise<void> =>
    onAnalyse({ seconds: secondsOf(fields), openhsv: fields.has('openhsv') || undefined });
  const time = { type: 'number', min: 0, step: 'any', placeholder: 'Automatic' };
  return (
    <Form submit="Analyse again" onSubmit={submit}>
      <div className="pair">
        <Field label="Measure from second" name="start" defaultValue={seconds?.start} {...time} />
        <Field label="To second" name="end" defaultValue={seconds?.end} {...time} />
      </div>
      <Check label="Add OpenHSV's own definitions" name="openhsv" defaultChecked={openhsv} />
      <small>Earlier analyses stay as they are.</small>
    </Form>
  );
}
