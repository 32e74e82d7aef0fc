import { isSingleRole } from '@rima/contracts';
import type { AssetDto, NewRecording, RecordingDto, RecordingList } from '@rima/contracts';
import { mutate } from 'swr';
import { ApiError, get, post } from '../api/client';
import type { ChosenFile } from './chosen-files';

type Details = Partial<Pick<NewRecording, 'task' | 'fps' | 'orientation'>>;

function announcementOf(details: Details, files: readonly ChosenFile[]): object {
  const named = ({ name, size }: File): object => ({ fileName: name, bytes: size });
  const singles = files.filter(({ role }) => isSingleRole(role));
  const others = files.filter(({ role }) => !isSingleRole(role));
  return {
    ...details,
    ...Object.fromEntries(singles.map(({ role, file }) => [role, named(file)])),
    others: others.map(({ role, file }) => ({ role, ...named(file) })),
  };
}

/** Each asset's file; undefined unless they are the same by role, name and size. */
function filesFor({ assets }: RecordingDto, files: readonly ChosenFile[]): File[] | undefined {
  const left = [...files];
  const matched = assets.flatMap(({ role, fileName, bytes }) => {
    const at = left.findIndex(
      (one) => one.role === role && one.file.name.trim() === fileName && one.file.size === bytes,
    );
    return at < 0 ? [] : [left.splice(at, 1)[0]!.file];
  });
  return left.length === 0 && matched.length === assets.length ? matched : undefined;
}

/** The same entries complete the session's unfinished recording, also after a reload. Resolves to its id. */
export async function sendRecording(
  sessionId: string,
  details: Details,
  files: readonly ChosenFile[],
  send: (asset: AssetDto, file: File) => Promise<void>,
): Promise<string> {
  const list = `/sessions/${sessionId}/recordings`;
  const complete = async (recording: RecordingDto): Promise<string> => {
    const matched = filesFor(recording, files)!;
    for (const [at, asset] of recording.assets.entries()) await send(asset, matched[at]!);
    return recording.id;
  };
  const unfinished = (await get<RecordingList>(list)).items.filter(
    (one) =>
      !one.complete &&
      (['task', 'fps', 'orientation'] as const).every(
        (key) => one[key] === (details[key] ?? null),
      ) &&
      filesFor(one, files),
  );
  for (const recording of unfinished) {
    try {
      return await complete(recording);
    } catch (error) {
      // Only the checksums tell apart two takes of one name and size.
      if (!(error instanceof ApiError && error.status === 409)) throw error;
    }
  }
  const recording = await post<RecordingDto>(list, announcementOf(details, files));
  void mutate(list);
  return complete(recording);
}
