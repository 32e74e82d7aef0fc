import type { AnalysisFile, AnalysisSettings, Result, View } from '@rima/contracts';
import type { ReactNode } from 'react';
import { IMMUTABLE, useApi } from '../api/client';
import { parseCaptureRate } from '../recordings/capture-rate';
import { Field, Form, textOf } from '../ui/form';
import { Pending } from '../ui/states';
import { Viewer } from '../viewer/viewer';
import { Headlines } from './headlines';
import { Parameters } from './parameters';
import { Pictures } from './pictures';
import { Verdict } from './verdict';

interface Props {
  /** The path of the analysis's files in the API. */
  readonly folder: string;
  readonly files: readonly AnalysisFile[];
  readonly result: Result;
  /** Analyses again with these settings changed. Absent for those who may only look. */
  readonly onChange?: (settings: AnalysisSettings) => Promise<void>;
}

export function ResultView({ folder, files, result, onChange }: Props): ReactNode {
  const { data: view, error } = useApi<View>(`${folder}/view.json`, IMMUTABLE);
  const giveRate = async (fields: FormData): Promise<void> =>
    onChange?.({ fps: parseCaptureRate(textOf(fields, 'fps')) });
  return (
    <>
      <Verdict result={result}>
        {result.recording?.fps === null && onChange && (
          <Form submit="Analyse with this rate" onSubmit={giveRate}>
            <Field label="The camera's frames a second" name="fps" inputMode="decimal" required />
          </Form>
        )}
      </Verdict>
      <Headlines parameters={result.parameters} />
      {view ? (
        <Viewer
          folder={folder}
          view={view}
          f0={result.parameters['gaw.f0']?.value ?? null}
          onMeasure={onChange && ((steady) => onChange({ steady }))}
        />
      ) : (
        <Pending error={error} />
      )}
      <Pictures folder={folder} files={files} />
      <Parameters parameters={result.parameters} />
    </>
  );
}
