import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, posix, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError, recordingImportSchema } from '@rima/contracts';
import type {
  Imported,
  Orientation,
  RecordingDto,
  RecordingImport,
  VoiceTask,
} from '@rima/contracts';
import { sha256Of } from '@rima/exchange';
import { requireFile } from '@rima/media';
import { replaceFile } from '../replace-file.js';
import { causeOf, MASKS_NAME, type Archive, type Entry, type LocalFile } from './archive.js';
import { Checksums, textSha256 } from './checksums.js';
import { packPictures } from './pack-pictures.js';
import { REPORT_NAME, reportCsv, type Line } from './report.js';
import { Server, Stopped, type SentFile } from './server.js';

const REPORT_EVERY_MS = 5000;

export interface ImportSettings {
  /** Without one, a dry run checks only the files. */
  readonly server?: { readonly address: string; readonly token: string };
  readonly dryRun?: boolean;
  readonly report?: string;
  /** For the recordings of which the archive does not say. */
  readonly task?: VoiceTask;
  readonly fps?: number;
  readonly orientation?: Orientation;
}

interface Run extends Omit<ImportSettings, 'server'> {
  readonly root: string;
  readonly server?: Server;
  readonly checksums: Checksums;
}

const fromTables = (imported?: Imported | null): unknown =>
  imported?.parameters.filter(({ origin }) => origin === 'table') ?? [];

const hasMasks = (files: readonly { fileName: string }[]): boolean =>
  files.some(({ fileName }) => fileName === MASKS_NAME);

function lacksSomething(recording: RecordingDto, entry: Entry, withMasks: boolean): boolean {
  const hasNewTables =
    entry.imported.parameters.length > 0 &&
    !isDeepStrictEqual(fromTables(recording.imported), fromTables(entry.imported));
  return (
    recording.assets.some(({ stored }) => !stored) ||
    (withMasks && !hasMasks(recording.assets)) ||
    hasNewTables
  );
}

function announcement(
  run: Run,
  entry: Entry,
  files: readonly SentFile[],
  imported: Imported,
): RecordingImport {
  const { data, error } = recordingImportSchema.safeParse({
    key: textSha256(`${files[0]!.sha256} ${entry.label.normalize().toLowerCase()}`),
    patient: entry.patient,
    date: entry.date,
    task: entry.task ?? run.task,
    fps: entry.fps ?? run.fps,
    orientation: run.orientation,
    imported,
    files: files.map(({ role, fileName, bytes, sha256 }) => ({ role, fileName, bytes, sha256 })),
  });
  if (data) return data;
  throw new InputError(`${error.issues[0]!.path.join('.')} ${error.issues[0]!.message}.`);
}

async function importOne(run: Run, entry: Entry, scratch: string): Promise<Partial<Line>> {
  const { root, server, dryRun } = run;
  const describe = async (file: LocalFile): Promise<SentFile> => ({
    ...file,
    bytes: await requireFile(file.path, file.role),
    sha256: await (file.path.startsWith(scratch)
      ? sha256Of(file.path)
      : run.checksums.of(file.path)),
  });
  const isPictures = entry.frames.length > 1;
  const path = isPictures ? join(scratch, 'pictures') : join(root, entry.name);
  if (isPictures) await packPictures(root, entry.frames, path);
  const fileName = isPictures
    ? `${basename(resolve(root, entry.name))}.zip`
    : posix.basename(entry.name);
  const main = await describe({ role: entry.role, path, fileName });

  const before = await server?.preview(announcement(run, entry, [main], entry.imported));
  const known = before?.recording;
  const notes = [...entry.notes, ...(before?.notes ?? [])];
  const held = (recording: RecordingDto): Partial<Line> => {
    const hasAudio = recording.assets.some(({ role }) => role === 'audio');
    return {
      hasAudio,
      hasMasks: hasMasks(recording.assets),
      parameters: recording.imported?.parameters.length ?? 0,
      url: server!.pageOf(recording),
      isPatientNew: before!.isPatientNew,
      notes:
        entry.hasAudio && !hasAudio && known
          ? [...notes, 'The server has it without its sound.']
          : notes,
    };
  };
  if (known && !lacksSomething(known, entry, entry.hasMasks))
    return { ...held(known), status: 'already there' };

  const contents = await entry.open(scratch);
  notes.push(...contents.notes);
  if (known && !lacksSomething(known, entry, hasMasks(contents.files)))
    return { ...held(known), status: 'already there' };
  const files = [main];
  for (const file of contents.files) files.push(await describe(file));
  const body = announcement(run, entry, files, {
    ...entry.imported,
    parameters: contents.parameters,
  });
  if (server && !dryRun) {
    const { recording } = await server.send(body, files);
    return { ...held(recording!), status: known ? 'completed' : 'imported' };
  }
  return {
    status: known ? 'to complete' : 'to import',
    isPatientNew: before?.isPatientNew,
    hasAudio: files.some(({ role }) => role === 'audio'),
    hasMasks: hasMasks(files),
    parameters: contents.parameters.length,
    notes,
  };
}

/** A report replaces only a report. */
async function requireReportPlace(path: string): Promise<void> {
  const old = await readFile(path, 'utf8').catch(() => '');
  if (old && !/^\ufeff?file\Wstatus\Wnotes\W/.test(old))
    throw new InputError(`The report would replace ${path}. Choose another --report.`);
}

/**
 * Sends each recording that the server lacks, and writes the report. The server knows what it has,
 * so a run that was cut short goes on where it stopped, from any computer.
 *
 * @returns `stopped` is the reason if the server would take no more.
 */
export async function importArchive(
  { root, entries, leftovers }: Archive,
  settings: ImportSettings,
  onLine: (line: Line, done: number, total: number) => void,
): Promise<{ lines: Line[]; report: string; stopped?: string }> {
  const { report = REPORT_NAME } = settings;
  const server = settings.server && new Server(settings.server.address, settings.server.token);
  await requireReportPlace(report);
  const lines: Line[] = [
    ...leftovers.map(({ name, status, cause }) => ({ file: name, status, notes: [cause] })),
    ...entries.map(({ name, patient, date }) => ({
      file: name,
      status: 'not tried' as const,
      ...patient,
      date,
      notes: [],
    })),
  ];
  await replaceFile(report, reportCsv(lines));
  const run = { ...settings, root, server, checksums: await Checksums.open(`${report}.checksums`) };
  let stopped: string | undefined;
  let writtenAt = performance.now();
  for (const [i, line] of lines.entries()) {
    const entry = entries[i - leftovers.length];
    if (entry) {
      const scratch = await mkdtemp(join(tmpdir(), 'rima-import-'));
      try {
        lines[i] = { ...line, ...(await importOne(run, entry, scratch)) };
      } catch (error) {
        if (error instanceof Stopped) stopped = error.message;
        else lines[i] = { ...line, status: 'failed', notes: [causeOf(error)] };
      } finally {
        await rm(scratch, { recursive: true, force: true });
      }
    }
    if (stopped) break;
    onLine(lines[i]!, i + 1, lines.length);
    if (performance.now() - writtenAt < REPORT_EVERY_MS) continue;
    await replaceFile(report, reportCsv(lines)).catch(() => undefined);
    writtenAt = performance.now();
  }
  await replaceFile(report, reportCsv(lines));
  return { lines, report, stopped };
}
