import { formatBytes, type AssetDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Card } from '../ui/card';
import { Field, Form } from '../ui/form';
import { counted } from '../ui/words';
import { fileOf, filesIn, FOLDER, useUpload } from './use-upload';

export function MissingFile({
  asset,
  onSent,
}: {
  asset: AssetDto;
  onSent: () => Promise<unknown>;
}): ReactNode {
  const upload = useUpload();
  const { role, fileName, bytes } = asset;
  const isArchive = role === 'video' && /\.zip$/i.test(fileName);
  const submit = async (fields: FormData): Promise<void> => {
    const pictures = filesIn(fields, 'folder');
    const file =
      pictures.length > 0
        ? (await upload.gather({ files: pictures }))[0]!.file
        : fileOf(fields, role);
    if (!file) throw new Error(`Choose ${fileName}, or its folder of pictures.`);
    // Uncompressed takes all have the same size, so the size alone would let in another patient's.
    if (file.name.trim() !== fileName || file.size !== bytes) {
      throw new Error(
        `That is another file. Choose ${fileName} (${counted(bytes, 'byte')}), or add a new recording to the session.`,
      );
    }
    await upload.send(asset, file);
    await onSent();
  };
  return (
    <Card title="The upload is not complete">
      <p>
        The {role} {fileName} ({formatBytes(bytes)}) has not arrived. Unless it is still being sent,
        choose it again: the upload goes on where it stopped.
      </p>
      <Form submit="Send the file" onSubmit={submit}>
        <Field label="Missing file" name={role} type="file" required={!isArchive} />
        {isArchive && (
          <Field label="Or its folder of pictures" name="folder" type="file" {...FOLDER} />
        )}
        {upload.meter}
      </Form>
    </Card>
  );
}
