import { ASSET_ROLES, type VoiceTask } from '@rima/contracts';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { Choice, Field, Form } from '../ui/form';
import { TASK_NAMES } from '../ui/words';
import { CaptureFields, captureOf } from './capture-fields';
import { sendRecording } from './send-recording';
import { fileOf, useUpload } from './use-upload';

export function UploadForm({ sessionId }: { sessionId: string }): ReactNode {
  const router = useRouter();
  const upload = useUpload();

  const submit = async (fields: FormData): Promise<void> => {
    const page = location.pathname;
    const files = ASSET_ROLES.flatMap((role) => {
      const file = fileOf(fields, role);
      return file ? [{ role, file }] : [];
    });
    const details = { ...captureOf(fields), task: fields.get('task') as VoiceTask };
    const id = await sendRecording(sessionId, details, files, upload.send);
    // The upload goes on while the user looks at other pages, and must not call them back.
    if (location.pathname === page) router.push(`/recordings/${id}`);
  };

  return (
    <Form submit="Upload and analyse" onSubmit={submit}>
      <Field label="Video" name="video" type="file" required hint="MP4, MOV, AVI or MKV" />
      <Field
        label="Audio (optional)"
        name="audio"
        type="file"
        hint="The microphone's recording, such as a WAV"
      />
      <Field
        label="OpenHSV's .meta file (optional)"
        name="sidecar"
        type="file"
        accept=".meta"
        hint="Gives the capture rate, and the video's place in the audio"
      />
      <CaptureFields />
      <Choice label="Voice task" name="task" options={TASK_NAMES} />
      {upload.meter}
    </Form>
  );
}
