import { pictureSeries } from './picture-series.js';

const VIDEO = /\.(avi|mp4|m4v|mov|mkv|mpe?g|wmv|cine|seq|mraw|tiff?|zip)$/i;
const SOUND = [/\.(wav|w64|flac|aiff?)$/i, /\.(caf|m4a|aac|mp3|ogg|opus)$/i];
const HEADER = /\.cihx?$/i;
const META = /\.meta$/i;
const HIDDEN = /(^|\/)(\.|__MACOSX\/)/;
/** Fewer numbered TIFF files than this are taken for as many stacks. */
const LEAST_PICTURES = 16;

export interface RecordingFiles {
  readonly kind: 'video' | 'pictures' | 'audio';
  /** What an analysis opens: a file, or the pictures' folder ("." for the top one). */
  readonly path: string;
  /** The sound that was recorded with the frames. */
  readonly audio?: string;
  /** A Photron header, else OpenHSV's `.meta`. */
  readonly sidecar?: string;
  /** All that belongs to the recording, the above included. */
  readonly files: readonly string[];
  /** The companion without which it cannot be read. */
  readonly missing?: string;
}

const folderOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('/')));
const withoutEnding = (name: string): string => name.replace(/\.[^./]*$/, '');
const stemOf = (name: string): string =>
  withoutEnding(name)
    .toLowerCase()
    .replace(/_lossless$/, '');

function grouped(names: Iterable<string>, keyOf: (name: string) => string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const key = keyOf(name);
    if (!groups.get(key)?.push(name)) groups.set(key, [name]);
  }
  return groups;
}

function firstOf(names: readonly string[], patterns: readonly RegExp[]): string | undefined {
  return patterns.flatMap((pattern) => names.filter((name) => pattern.test(name)))[0];
}

function withCompanions(
  main: Pick<RecordingFiles, 'kind' | 'path' | 'files'>,
  near: readonly string[],
): RecordingFiles {
  const audio = firstOf(near, SOUND);
  const sidecar = firstOf(near, [/\.cihx$/i, HEADER, META]);
  const texts = near.filter((name) => HEADER.test(name) || META.test(name));
  return {
    ...main,
    ...(audio && { audio }),
    ...(sidecar && { sidecar }),
    files: [...main.files, ...(audio ? [audio] : []), ...texts],
  };
}

/** The recordings among files that differ only in their endings. */
function ofOneStem(names: readonly string[]): RecordingFiles[] {
  const videos = names.filter((name) => VIDEO.test(name));
  const header = firstOf(names, [HEADER]);
  const lossless = firstOf(videos, [/_lossless\.\w+$/i]);
  if (lossless) return [withCompanions({ kind: 'video', path: lossless, files: videos }, names)];
  if (videos.length > 0) {
    return videos.map((path) => ({
      ...withCompanions({ kind: 'video', path, files: [path] }, names),
      ...(/\.mraw$/i.test(path) && !header && { missing: `${withoutEnding(path)}.cihx` }),
    }));
  }
  if (header) {
    const missing = `${withoutEnding(header)}.mraw`;
    return [{ ...withCompanions({ kind: 'video', path: header, files: [] }, names), missing }];
  }
  const sound = firstOf(names, SOUND);
  if (!sound) return [];
  const meta = firstOf(names, [META]);
  if (!meta) return [{ kind: 'audio', path: sound, files: [sound] }];
  const missing = `${withoutEnding(meta)}.mp4`;
  return [{ ...withCompanions({ kind: 'video', path: missing, files: [] }, names), missing }];
}

/**
 * Says from their names alone which files are recordings, and what belongs to each. Companions
 * share a video's name up to its ending, in any letter case. Numbered pictures are one recording
 * for each folder, with the header and sound that lie among them or bear the folder's name.
 *
 * @param names Paths with "/" between folders. Hidden files and other kinds are passed over.
 */
export function recordingsAmong(names: Iterable<string>): RecordingFiles[] {
  const rest = new Set([...names].filter((name) => !HIDDEN.test(name)).sort());
  const folders = [...grouped(rest, folderOf)].flatMap(([folder, inside]) => {
    const series = pictureSeries(inside).filter(({ length }) => length >= LEAST_PICTURES);
    const pictures = series.flat().map(({ name }) => name);
    pictures.forEach((name) => rest.delete(name));
    return pictures.length > 0 ? [{ folder, pictures }] : [];
  });

  const stems = grouped(rest, stemOf);
  const loose = grouped(
    [...stems].filter(([, files]) => !files.some((name) => VIDEO.test(name))).map(([stem]) => stem),
    folderOf,
  );
  const found = folders.map(({ folder, pictures }) => {
    const key = folder.toLowerCase();
    const beside = loose.get(folderOf(key))?.includes(key) ? [key] : [];
    const near = [...(loose.get(key) ?? []), ...beside].flatMap((stem) => stems.get(stem) ?? []);
    const sounds = near.filter((name) => firstOf([name], SOUND));
    const own = sounds.length > 1 ? near.filter((name) => !sounds.includes(name)) : near;
    own.forEach((name) => stems.delete(stemOf(name)));
    return withCompanions({ kind: 'pictures', path: folder || '.', files: pictures }, own);
  });
  return [...found, ...[...stems.values()].flatMap(ofOneStem)].sort((a, b) =>
    a.path.localeCompare(b.path, 'en', { numeric: true }),
  );
}
