import { counted, recordingsAmong, type AssetDto, type RecordingFiles } from '@rima/contracts';
import { zipOf } from './pictures-zip';

export interface ChosenFile {
  readonly role: AssetDto['role'];
  readonly file: File;
}

export interface Choices {
  /** A video with its companions, or the content of a folder, in any order. */
  readonly files: readonly File[];
  /** What was chosen in a field of its own comes before what lies among the files. */
  readonly audio?: File;
  readonly sidecar?: File;
}

const pathOf = (file: File): string => file.webkitRelativePath || file.name;
const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** One video and one sound that were chosen together belong together, whatever their names. */
function paired(found: RecordingFiles[]): RecordingFiles[] {
  const sound = found.find(({ kind }) => kind === 'audio');
  const video = found.find(({ kind, audio }) => kind !== 'audio' && !audio);
  if (found.length !== 2 || !sound || !video) return found;
  return [{ ...video, audio: sound.path, files: [...video.files, sound.path] }];
}

async function sortOut(
  { files, sidecar }: Choices,
  onPacked: (share: number) => void,
): Promise<ChosenFile[]> {
  const byPath = new Map(files.map((file) => [pathOf(file), file]));
  const [found, ...others] = paired(recordingsAmong(byPath.keys()));
  const [only] = files.length === 1 ? files : [];
  // The server tells a file of an unknown ending by its content.
  if (!found && only) return [{ role: 'video', file: only }];
  if (!found)
    throw new Error(
      'Among these files is no video, no sound and no series of 16 or more numbered pictures.',
    );
  if (others[0]) {
    throw new Error(
      `These files are ${counted(others.length + 1, 'recording')}, such as ${nameOf(found.path)} and ${nameOf(others[0].path)}. ` +
        'Choose one at a time. A video and its companions share their name.',
    );
  }
  if (found.missing && !(sidecar && /\.cihx$/i.test(found.missing))) {
    const header = found.missing.replace(/\.cihx$/i, '$& (or .cih)');
    throw new Error(
      `${nameOf(found.files[0]!)} cannot be read without ${nameOf(header)}, which is missing. Choose both together.`,
    );
  }
  const roles = new Map<string | undefined, AssetDto['role']>([
    [found.audio, 'audio'],
    [found.sidecar, 'sidecar'],
    [found.path, found.kind === 'audio' ? 'audio' : 'video'],
  ]);
  const chosen = found.files.map((path) => ({
    role: roles.get(path) ?? 'companion',
    file: byPath.get(path)!,
  }));
  if (found.kind !== 'pictures') return chosen;
  const isPicture = ({ role, file }: ChosenFile): boolean =>
    role === 'companion' && !/\.(cihx?|meta)$/i.test(file.name);
  const pictures = chosen.filter(isPicture).map(({ file }) => file);
  const name = `${found.path === '.' ? 'pictures' : nameOf(found.path)}.zip`;
  const file = await zipOf(name, pictures, (count) => onPacked(count / pictures.length));
  return [{ role: 'video', file }, ...chosen.filter((one) => !isPicture(one))];
}

/** The files of one recording, with their roles. Numbered pictures become one archive. */
export async function filesOfRecording(
  choices: Choices,
  onPacked: (share: number) => void,
): Promise<ChosenFile[]> {
  if (choices.files.length === 0 && !choices.audio)
    throw new Error('Choose a video, a folder of pictures or an audio file.');
  const sorted = choices.files.length > 0 ? await sortOut(choices, onPacked) : [];
  const own = (['audio', 'sidecar'] as const).flatMap((role) =>
    choices[role] ? [{ role, file: choices[role] }] : [],
  );
  const rest = sorted
    .filter(
      ({ file }) => !own.some((one) => one.file.name === file.name && one.file.size === file.size),
    )
    .map(({ role, file }): ChosenFile => ({
      role: own.some((one) => one.role === role) ? 'companion' : role,
      file,
    }));
  const all = [...rest, ...own];
  const empty = all.find(({ file }) => file.size === 0);
  if (empty) throw new Error(`The ${empty.role} file is empty (0 bytes).`);
  return all;
}
