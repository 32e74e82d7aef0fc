import { formatBytes, type AssetDto } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { sendFile, type Progress } from '../api/upload';
import { Meter } from '../ui/states';
import { filesOfRecording, type Choices, type ChosenFile } from './chosen-files';

interface Upload {
  readonly meter: ReactNode;
  gather(choices: Choices): Promise<ChosenFile[]>;
  send(asset: AssetDto, file: File): Promise<void>;
}

function labelOf({ fileName, bytes: all }: AssetDto, { stage, bytes }: Progress): string {
  const share = `${formatBytes(bytes)} of ${formatBytes(all)}`;
  return {
    reading: `Reading ${fileName}: ${share}`,
    sending: `Sending ${fileName}: ${share}`,
    waiting: `The upload has broken off at ${share}. Keep this page open, and it goes on by itself.`,
    checking: `The server is checking ${fileName}`,
  }[stage];
}

export function useUpload(): Upload {
  const [state, setState] = useState<{ asset: AssetDto; progress: Progress }>();
  const [packed, setPacked] = useState<number>();
  return {
    gather: (choices) =>
      filesOfRecording(choices, (share) => setPacked(Math.floor(100 * share) / 100)).finally(() =>
        setPacked(undefined),
      ),
    meter:
      packed !== undefined ? (
        <Meter label="Reading the pictures" share={packed} />
      ) : (
        state && (
          <Meter
            label={labelOf(state.asset, state.progress)}
            share={state.progress.bytes / state.asset.bytes}
          />
        )
      ),
    send: (asset, file) =>
      sendFile(asset.id, file, (progress) => setState({ asset, progress })).finally(() =>
        setState(undefined),
      ),
  };
}

/** A file field's file; undefined if none was chosen. */
export function fileOf(fields: FormData, role: AssetDto['role']): File | undefined {
  const file = fields.get(role) as File | null;
  if (!file?.name) return undefined;
  if (file.size === 0) throw new Error(`The ${role} file is empty (0 bytes).`);
  return file;
}

/** Makes a file field choose a folder. React's types lack the attribute. */
export const FOLDER = { webkitdirectory: '' };

export function filesIn(fields: FormData, ...names: string[]): File[] {
  return names.flatMap((name) => fields.getAll(name) as File[]).filter(({ name }) => name);
}
