import { writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { InputError, type ImportedParameter, type ImportQuestion } from '@rima/contracts';
import { convertSegmentation, momentOf, parametersOfArea, readAudioCopy } from '@rima/exchange';
import { readMeta, type Meta } from '@rima/exchange';
import { readBirthDates } from '@rima/identity';
import { probeVideo, readAudio, readSidecar, writeWav } from '@rima/media';
import { walk } from '../walk.js';
import { causeOf, MASKS_NAME, requireAnswers, today } from './archive.js';
import type { Archive, Contents, Entry, FindOptions, Leftover } from './archive.js';
import { assignTables } from './openhsv-tables.js';

const ENDING = /(_lossless\.mp4|\.mp4|\.meta|\.wav|\.audio|\.segmentation)$/i;
/** What OpenHSV's form holds until someone changes it, in any locale. */
const UNTOUCHED_BIRTH_DATE = /^(0?1\D+0?1\D+(20)?00|2000\D+0?1\D+0?1)\D*$/;
/** Every locale that ends a dotted date with the year starts it with the day. */
const DOTTED = /^\d\d?\. ?\d\d?\. ?\d{2,4}\.?$/;

/** The files of one stem, by their endings in lower case. */
type Files = ReadonlyMap<string, string>;

interface Found {
  readonly stem: string;
  readonly files: Files;
  readonly video: string;
  readonly meta: Meta;
  readonly moment: string;
}

async function readOne(root: string, stem: string, files: Files): Promise<Found> {
  const [name, video] = [files.get('.meta'), files.get('_lossless.mp4') ?? files.get('.mp4')];
  if (!name) throw new InputError(`${stem}.meta is missing, which names the patient.`);
  if (!video) throw new InputError(`${stem}.mp4 is missing.`);
  const meta = await readMeta(join(root, name));
  const moment = meta.recordedAt ?? momentOf(posix.basename(stem));
  if (!moment)
    throw new InputError(
      'Neither the .meta file nor its name gives the date. Write its "Date" as YYYY-MM-DD hh:mm:ss.',
    );
  const { familyName, givenName } = meta.patient;
  if (!familyName) throw new InputError('The .meta file names no patient under "last_name".');
  if ((familyName + givenName).includes('\ufffd'))
    throw new InputError("The patient's name has spoilt letters. Save the .meta file as UTF-8.");
  return { stem, files, video, meta, moment };
}

function readBirths(
  found: readonly Found[],
  options: FindOptions,
): { date?: string; problem?: string }[] {
  const cells = found.map(({ stem, meta: { patient } }) => ({
    row: `${stem}.meta`,
    text: UNTOUCHED_BIRTH_DATE.test(patient.birthDate) ? '' : patient.birthDate.slice(0, 100),
  }));
  const questions: ImportQuestion[] = [];
  const [dotted, others] = [true, false].map((isDotted) => {
    const read = readBirthDates(
      cells.map((cell) => (DOTTED.test(cell.text) === isDotted ? cell : { ...cell, text: '' })),
      isDotted ? { ...options, dateOrder: 'day-first' } : options,
      today(),
    );
    questions.push(...read.questions);
    return read.values;
  });
  requireAnswers(questions);
  return cells.map((_, i) => ({ ...dotted![i], ...others![i] }));
}

/** Sound or masks that cannot be read cost only themselves. */
async function open(
  root: string,
  { stem, files: names, video: videoName, meta }: Found,
  tables: readonly ImportedParameter[],
  scratch: string,
): Promise<Contents> {
  const { files, parameters, notes }: Contents = { files: [], parameters: [...tables], notes: [] };
  const base = posix.basename(stem);
  const video = await probeVideo(join(root, videoName));
  const { fps, path } = (await readSidecar(join(root, names.get('.meta')!)))!;
  files.push({ role: 'sidecar', path, fileName: `${base}.meta` });

  const [wav, copy, masks] = ['.wav', '.audio', '.segmentation'].map(
    (ending) => names.get(ending) && join(root, names.get(ending)!),
  );
  const attempt = (what: string, work: () => Promise<void>): Promise<void> =>
    work().catch((error: unknown) => void notes.push(`${what} was left out. ${causeOf(error)}`));
  if (wav) {
    await attempt('The .wav file', async () => {
      await readAudio(wav);
      files.push({ role: 'audio', path: wav, fileName: `${base}.wav` });
    });
  }
  if (copy && !files.some(({ role }) => role === 'audio')) {
    await attempt('The .audio file', async () => {
      if (!meta.sampleRate) throw new InputError('The .meta file gives no sample rate.');
      await writeWav(join(scratch, 'audio'), await readAudioCopy(copy, meta.sampleRate));
      files.push({ role: 'audio', path: join(scratch, 'audio'), fileName: `${base}.wav` });
      notes.push('The sound is from the .audio file.');
    });
  }
  if (masks) {
    await attempt('The .segmentation file', async () => {
      const { file, areaPx } = await convertSegmentation(masks, meta, video);
      await writeFile(join(scratch, 'masks'), file);
      files.push({ role: 'companion', path: join(scratch, 'masks'), fileName: MASKS_NAME });
      if (!tables.some(({ signal }) => signal === 'gaw'))
        parameters.push(...parametersOfArea(areaPx, fps));
    });
  }
  return { files, parameters, notes };
}

/** The recordings under a folder that OpenHSV has saved to, the oldest first. */
export async function findOpenhsv(root: string, options: FindOptions): Promise<Archive> {
  const { names, unreadable } = await walk(root);
  const groups = new Map<string, { stem: string; files: Map<string, string> }>();
  for (const name of names.sort()) {
    const ending = ENDING.exec(name)?.[0];
    if (!ending) continue;
    const stem = name.slice(0, -ending.length);
    const group = groups.get(stem.toLowerCase()) ?? { stem, files: new Map() };
    groups.set(stem.toLowerCase(), group);
    group.files.set(ending.toLowerCase(), name);
  }
  if (!names.some((name) => /\.meta$/i.test(name)))
    throw new InputError(`The folder holds no .meta file, so it is no OpenHSV archive: ${root}`);

  const leftovers = unreadable.map((one): Leftover => ({ ...one, status: 'failed' }));
  const found: Found[] = [];
  for (const { stem, files } of groups.values()) {
    await readOne(root, stem, files).then(
      (one) => found.push(one),
      (error: unknown) => leftovers.push({ name: stem, status: 'failed', cause: causeOf(error) }),
    );
  }
  found.sort((a, b) => a.moment.localeCompare(b.moment));
  const births = readBirths(found, options);
  const assigned = await assignTables(
    root,
    names,
    [...groups.values()].map(({ stem }) => stem),
  );
  const entries = found.map((one, i): Entry => {
    const { stem, files, video, meta, moment } = one;
    const { familyName, givenName, comment } = meta.patient;
    const [date, time] = moment.split('T') as [string, string];
    const { date: born, problem } = births[i]!;
    const isTooLate = born !== undefined && born >= date;
    const doubt = isTooLate ? `The birth date ${born} is not before the recording.` : problem;
    const parameters = assigned.tables.get(stem) ?? [];
    return {
      name: video,
      label: posix.basename(stem),
      patient: { familyName, givenName, birthDate: isTooLate ? undefined : born },
      date,
      imported: { version: 1, from: 'openhsv', time, comment: comment.slice(0, 5000), parameters },
      notes: doubt ? [`${doubt} It was left out.`] : [],
      role: 'video',
      frames: [video],
      hasMasks: files.has('.segmentation'),
      hasAudio: files.has('.wav') || files.has('.audio'),
      open: (scratch) => open(root, one, parameters, scratch),
    };
  });
  return { root, entries, leftovers: [...leftovers, ...assigned.leftovers] };
}
