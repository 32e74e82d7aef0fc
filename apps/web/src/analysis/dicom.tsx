import { CLIP_LIMITS, MOST_DICOM_SPEED, type DicomFiling, type Result } from '@rima/contracts';
import type { ReactNode } from 'react';
import { apiUrl, getFile, post, withQuery } from '../api/client';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Check, Field } from '../ui/form';
import { save } from '../ui/save';
import { Fetched } from '../ui/states';

const USUAL = { frames: 150, speed: 15 };

function ClipFields({ recording }: { recording: NonNullable<Result['recording']> }): ReactNode {
  const all = { start: recording.firstFrame, end: recording.firstFrame + recording.frames };
  const { start, end } = recording.steadyFrames ?? all;
  const frame = { type: 'number', required: true, min: all.start, max: all.end - 1 };
  return (
    <>
      <div className="pair">
        <Field label="From frame" name="first" {...frame} defaultValue={start} />
        <Field
          label="To frame"
          name="last"
          {...frame}
          defaultValue={Math.min(end, start + USUAL.frames) - 1}
        />
      </div>
      <Field
        label="Frames a second"
        name="speed"
        type="number"
        required
        min={1}
        max={MOST_DICOM_SPEED}
        defaultValue={USUAL.speed}
        hint={`A clip has at most ${CLIP_LIMITS.frames} frames.`}
      />
      <Check label="With the outline" name="outline" defaultChecked />
    </>
  );
}

function clipQuery(fields: FormData): Record<string, string | number> {
  const [start = 0, last = 0, speed = 0] = ['first', 'last', 'speed'].map((name) =>
    Number(fields.get(name)),
  );
  return { start, end: last + 1, speed, outline: String(fields.has('outline')) };
}

function FiledUnder({ patientId, hasRecordNumber }: DicomFiling): ReactNode {
  return hasRecordNumber ? (
    <p>
      The files name the patient, under the record number <strong>{patientId}</strong>.
    </p>
  ) : (
    <p>
      The files name the patient, who has <strong>no record number</strong>. An archive will file
      them as a new patient.
    </p>
  );
}

interface Props {
  readonly analysisId: string;
  readonly result: Result;
  readonly maySend: boolean;
}

export function Dicom({ analysisId, result: { recording }, maySend }: Props): ReactNode {
  const path = `/analyses/${analysisId}`;
  const clipFields = recording?.width && <ClipFields recording={recording} />;
  const saveClip = async (fields: FormData): Promise<void> =>
    save(
      await getFile(withQuery(`${path}/clip.dcm`, clipQuery(fields))),
      `frames-${fields.get('first')}-${fields.get('last')}.dcm`,
    );
  const send = async (noun: string, address: string): Promise<ReactNode> => {
    await post(address);
    return <p role="status">The archive has stored the {noun}.</p>;
  };
  const sending = (filing: DicomFiling, noun: string): ReactNode => (
    <>
      <FiledUnder {...filing} />
      <p className="muted">Rima cannot take a {noun} back from the archive.</p>
    </>
  );
  return (
    <Card title="DICOM">
      <Fetched<DicomFiling> path={`${path}/dicom`}>
        {(filing) => (
          <>
            <FiledUnder {...filing} />
            <div className="row">
              <a className="button" href={apiUrl(`${path}/report.dcm`)} download>
                Report as DICOM
              </a>
              {clipFields && (
                <Action label="Clip as DICOM" submit="Save as DICOM" onSubmit={saveClip}>
                  {clipFields}
                </Action>
              )}
              {maySend && filing.hasArchive && (
                <>
                  <Action
                    label="Send the report"
                    submit="Send to the archive"
                    onSubmit={() => send('report', `${path}/archive/report`)}
                  >
                    {sending(filing, 'report')}
                  </Action>
                  {clipFields && (
                    <Action
                      label="Send a clip"
                      submit="Send to the archive"
                      onSubmit={(fields) =>
                        send('clip', withQuery(`${path}/archive/clip`, clipQuery(fields)))
                      }
                    >
                      {clipFields}
                      {sending(filing, 'clip')}
                    </Action>
                  )}
                </>
              )}
            </div>
            {maySend && !filing.hasArchive && (
              <small>The server&apos;s operator can connect the hospital&apos;s archive.</small>
            )}
          </>
        )}
      </Fetched>
    </Card>
  );
}
