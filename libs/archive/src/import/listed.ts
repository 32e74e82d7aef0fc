import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { formatBytes, IMPORT_LIMITS, InputError, recordingsAmong } from '@rima/contracts';
import type { RecordingFiles } from '@rima/contracts';
import { readRecordingList, type ListedRecording } from '@rima/identity';
import { probeVideo, readAudio, requireFile } from '@rima/media';
import { walk } from '../walk.js';
import { requireAnswers, today } from './archive.js';
import type { Archive, Contents, Entry, FindOptions, Leftover, LocalFile } from './archive.js';
import { REPORT_NAME } from './report.js';

const plain = (name: string): string =>
  name
    .normalize()
    .toLowerCase()
    .replaceAll('\\', '/')
    .replace(/\s+/g, ' ')
    .replace(/^\.\/|\/$/g, '');

/** "a/b/c", "b/c" and "c". */
const tailsOf = (path: string): string[] =>
  path.split('/').map((_, i, parts) => parts.slice(i).join('/'));

/** People write a path, its end, or a path from their own computer; with or without the ending. */
function finderOf(recordings: readonly RecordingFiles[]): (cell: string) => RecordingFiles[] {
  const newIndex = (): Map<string, Set<RecordingFiles>> => new Map();
  const [whole, ends, stems] = [newIndex(), newIndex(), newIndex()];
  for (const recording of recordings) {
    const add = (index: typeof whole, key: string): unknown =>
      index.set(key, (index.get(key) ?? new Set()).add(recording));
    for (const name of [recording.path, ...recording.files].map(plain)) {
      add(whole, name);
      for (const tail of tailsOf(name)) add(ends, tail);
      for (const tail of tailsOf(name.replace(/\.[^./]*$/, ''))) add(stems, tail);
    }
  }
  return (cell) => {
    const name = plain(cell);
    const outside = /^([a-z]:)?\//.test(name) ? tailsOf(name).map((tail) => whole.get(tail)) : [];
    return [
      ...([whole.get(name), ends.get(name), stems.get(name), ...outside].find(Boolean) ?? []),
    ];
  };
}

function onlyList(root: string, names: readonly string[]): string {
  const lists = names.filter(
    (name) => /^[^/]*\.(csv|tsv|xlsx)$/i.test(name) && name !== REPORT_NAME,
  );
  if (lists.length === 1) return join(root, lists[0]!);
  throw new InputError(
    `The folder holds ${lists.length} spreadsheets. With --list, name the one that gives each file's patient and date. For an archive of OpenHSV's, use rima import openhsv.`,
  );
}

async function open(root: string, recording: RecordingFiles): Promise<Contents> {
  const { path, audio, sidecar } = recording;
  await (recording.kind === 'audio' ? readAudio : probeVideo)(join(root, path));
  if (audio) await readAudio(join(root, audio));
  const frames = framesOf(recording);
  const files = recording.files
    .filter((name) => !frames.includes(name))
    .map((name): LocalFile => ({
      role: name === audio ? 'audio' : name === sidecar ? 'sidecar' : 'companion',
      path: join(root, name),
      fileName: posix.basename(name),
    }));
  return { files, parameters: [], notes: [] };
}

function framesOf({ kind, path, files }: RecordingFiles): string[] {
  return kind === 'pictures'
    ? files.filter((name) => /\.(png|jpe?g|tiff?|bmp)$/i.test(name))
    : [path];
}

function problemOf(
  recording: RecordingFiles,
  rows: readonly ListedRecording[],
): string | undefined {
  const broken = rows.find(({ problem }) => problem);
  if (broken) return `Row ${broken.row}: ${broken.problem}`;
  const details = rows.map(({ patient, date, fps, task }) =>
    JSON.stringify([patient, date, fps, task]),
  );
  if (new Set(details).size > 1)
    return `Rows ${rows.map(({ row }) => row).join(' and ')} say different things of this recording.`;
  return recording.missing && `${recording.missing} is missing.`;
}

/** The recordings of a folder, by a spreadsheet that names the patient and the day of each. */
export async function findListed(
  root: string,
  options: FindOptions & { list?: string },
): Promise<Archive> {
  const { names, unreadable } = await walk(root);
  const list = options.list ?? onlyList(root, names);
  if ((await requireFile(list, 'list')) > IMPORT_LIMITS.bytes)
    throw new InputError(`The list is over the limit of ${formatBytes(IMPORT_LIMITS.bytes)}.`);
  const { questions, rows } = await readRecordingList(await readFile(list), options, today());
  requireAnswers(questions);

  const recordings = recordingsAmong(names);
  const find = finderOf(recordings);
  const leftovers = unreadable.map((one): Leftover => ({ ...one, status: 'failed' }));
  const rowsOf = new Map(recordings.map((recording) => [recording, [] as ListedRecording[]]));
  for (const row of rows) {
    const found = find(row.file);
    const cause =
      found.length > 1
        ? `It could be ${found[0]!.path} or ${found[1]!.path}. Write the whole path within the folder.`
        : (row.problem ?? 'The folder has no recording of this name.');
    if (found.length === 1) rowsOf.get(found[0]!)!.push(row);
    else leftovers.push({ name: row.file, status: 'failed', cause: `Row ${row.row}: ${cause}` });
  }
  const entries: Entry[] = [];
  for (const [recording, own] of rowsOf) {
    const [row] = own;
    const name = recording.path;
    const cause = row ? problemOf(recording, own) : 'The list has no row for it.';
    if (!row || cause) {
      leftovers.push({ name, status: row ? 'failed' : 'passed over', cause: cause! });
      continue;
    }
    const { patient, date, fps, task, comment } = row;
    entries.push({
      ...{ name, patient, fps, task },
      label: name,
      date: date!,
      imported: { version: 1, from: 'folder', comment, parameters: [] },
      notes: [],
      role: recording.kind === 'audio' ? 'audio' : 'video',
      frames: framesOf(recording),
      hasMasks: false,
      hasAudio: Boolean(recording.audio),
      open: () => open(root, recording),
    });
  }
  return { root, entries, leftovers };
}
