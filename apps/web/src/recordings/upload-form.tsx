import type { VoiceTask } from '@rima/contracts';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { Choice, Field, Form } from '../ui/form';
import { TASK_NAMES } from '../ui/words';
import { CaptureFields, captureOf } from './capture-fields';
import { sendRecording } from './send-recording';
import { fileOf, filesIn, FOLDER, useUpload } from './use-upload';

export function UploadForm({ sessionId }: { sessionId: string }): ReactNode {
  const router = useRouter();
  const upload = useUpload();

  const submit = async (fields: FormData): Promise<void> => {
    const page = location.pathname;
    const details = { ...captureOf(fields), task: fields.get('task') as VoiceTask };
    const files = await upload.gather({
      files: filesIn(fields, 'video', 'folder'),
      audio: fileOf(fields, 'audio'),
      sidecar: fileOf(fields, 'sidecar'),
    });
    const id = await sendRecording(sessionId, details, files, upload.send);
    // The upload goes on while the user looks at other pages, and must not call them back.
    if (location.pathname === page) router.push(`/recordings/${id}`);
  };

  return (
    <Form submit="Upload and analyse" onSubmit={submit}>
      <Field
        label="Video"
        name="video"
        type="file"
        multiple
        hint="AVI, MP4, MOV, MKV, Phantom .cine, Norpix .seq or a TIFF stack. Choose Photron's .mraw together with its .cih or .cihx."
      />
      <Field
        label="Or a folder of numbered pictures"
        name="folder"
        type="file"
        {...FOLDER}
        hint="PNG, TIFF, BMP or JPEG, one for each frame"
      />
      <Field
        label="Audio (optional)"
        name="audio"
        type="file"
        hint="WAV or FLAC. Without a video, the voice alone is measured."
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
