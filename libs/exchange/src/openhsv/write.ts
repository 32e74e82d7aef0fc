import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { openhsvSync, openhsvVoice } from '@rima/acoustics';
import { InputError, type Box, type Measurement, type Result } from '@rima/contracts';
import { openhsvTrace, openhsvWaveform } from '@rima/glottis';
import { encodeVideo, readAudio, readFrames, readSidecar, writeWav } from '@rima/media';
import type { Audio, Raster, VideoInfo } from '@rima/media';
import type { File } from 'h5wasm/node';
import { setText, writeHdf5 } from '../hdf5/write.js';
import { boxOf, sampleMask, type Masks } from '../result-folder.js';
import { readMeta, sectionOf, type Meta } from './meta.js';
import { parameterCsv } from './parameters.js';
import { padBefore, paddedSide } from './segmentation.js';

const PLAYBACK_FPS = 10;
const UNTOUCHED_BIRTH_DATE = '01.01.2000';

/** What is left out comes from the video's own `.meta` file. */
export interface Subject {
  readonly familyName?: string;
  readonly givenName?: string;
  /** YYYY-MM-DD; null if it is unknown. */
  readonly birthDate?: string | null;
  /** YYYY-MM-DD, or with Thh:mm:ss. */
  readonly recordedAt?: string;
}

interface Sources {
  readonly result: Result;
  readonly video: VideoInfo;
  readonly audio?: string;
  readonly subject?: Subject;
  readonly signal?: AbortSignal;
}

const inFileName = (name: string): string =>
  [...name.replace(/[\p{Cc}\\/:*?"<>|]|[. ]$/gu, '_')].slice(0, 24).join('');

/** In flammkuchen's manner. */
function writeFlammkuchen(path: string, fill: (file: File) => Promise<void> | void): Promise<void> {
  return writeHdf5(path, async (file) => {
    file.create_attribute('DEEPDISH_IO_VERSION', 12, [], '<i');
    await fill(file);
  });
}

function writeSegmentation(
  path: string,
  masks: Masks,
  roi: Box,
  signal?: AbortSignal,
): Promise<void> {
  const [x, y] = [roi.x - padBefore(roi.width), roi.y - padBefore(roi.height)];
  const [width, height] = [paddedSide(roi.width), paddedSide(roi.height)];
  return writeFlammkuchen(path, async (file) => {
    const list = file.create_group('segmentation');
    setText(list, 'TITLE', `list:${masks.masks.length}`);
    for (const [i, mask] of masks.masks.entries()) {
      const data = sampleMask(mask, { x, y, width, height }).map((value) => value / 255);
      const shape = [height, width];
      list.create_dataset({ name: `i${i}`, data, shape, chunks: shape, compression: 'gzip' });
      await setImmediate(null, { signal });
    }
  });
}

function writeAudioCopy(path: string, { channels }: Audio): Promise<void> {
  const { length } = channels[0]!;
  const data = new Float32Array(2 * length).map((_, i) => channels[i % 2]![i >> 1]!);
  const [shape, chunks] = [
    [length, 2],
    [Math.min(length, 2 ** 15), 2],
  ];
  return writeFlammkuchen(path, (file) => {
    file.create_dataset({ name: 'audio', data, shape, chunks, compression: 'gzip' });
  });
}

async function* inRgb(frames: AsyncIterable<Raster>): AsyncGenerator<Raster> {
  for await (const { width, height, data: grey } of frames) {
    const data = new Uint8Array(3 * grey.length);
    for (let i = 0; i < grey.length; i++)
      data[3 * i] = data[3 * i + 1] = data[3 * i + 2] = grey[i]!;
    yield { width, height, data };
  }
}

/** The camera's pulses, or silence, and then the voice. */
async function readChannels({ result, video, audio }: Sources): Promise<Audio | null> {
  if (audio === undefined && !(video.hasAudio && result.audio)) return null;
  const { sampleRate, channels } = await readAudio(audio ?? video.path);
  const voice = channels[result.audio?.channel ?? channels.length - 1];
  if (!voice?.length) throw new InputError('The audio file does not hold the measured sound.');
  const reference = channels[result.audio?.referenceChannel ?? -1];
  return { sampleRate, channels: [reference ?? new Float32Array(voice.length), voice] };
}

function voiceParameters(
  { sampleRate, channels: [reference, voice] }: Audio,
  frames: Parameters<typeof openhsvSync>[1],
): Record<string, Measurement> {
  const cut = openhsvSync(reference!, frames);
  return cut ? openhsvVoice(voice!.subarray(cut.startSample, cut.endSample), sampleRate) : {};
}

function patientSection(subject: Subject, old: Meta | null): Record<string, string> {
  const kept = subject.birthDate === undefined ? old?.patient.birthDate : '';
  return {
    last_name: subject.familyName ?? (old?.patient.familyName || 'anonymous'),
    first_name: subject.givenName ?? old?.patient.givenName ?? '',
    birth_date: subject.birthDate?.split('-').reverse().join('.') || kept || UNTOUCHED_BIRTH_DATE,
    comment: old?.patient.comment ?? '',
    folder: old?.patient.folder ?? '',
  };
}

function momentFor({ recordedAt }: Subject, old: Meta | null): string {
  if (old?.recordedAt?.startsWith(recordedAt?.slice(0, 10) ?? '')) return old.recordedAt;
  if (!recordedAt)
    throw new InputError("OpenHSV's layout needs the recording's date. Give --date.");
  return recordedAt.includes('T') ? recordedAt : `${recordedAt}T00:00:00`;
}

/** Writes a recording and its analysis as OpenHSV would have saved them; returns the files' names. */
export async function writeOpenhsv(
  folder: string,
  masks: Masks,
  sources: Sources,
): Promise<string[]> {
  const { result, video, subject = {}, signal } = sources;
  const fps = result.recording?.fps;
  if (!fps) throw new InputError("OpenHSV's layout needs the capture rate. Analyse again with it.");
  const sidecar = await readSidecar(video.path).catch(() => null);
  const old = sidecar && (await readMeta(sidecar.path));
  const { startFrame, endFrame, totalFrames } =
    sidecar?.selection &&
    sidecar.selection.endFrame - sidecar.selection.startFrame + 1 === video.frames
      ? sidecar.selection
      : { startFrame: 1, endFrame: video.frames, totalFrames: video.frames };
  const analysed = {
    startFrame: startFrame + masks.frames.start,
    endFrame: startFrame + masks.frames.end - 1,
    totalFrames,
  };
  const roi = boxOf(masks.masks, masks) ?? { x: 0, y: 0, width: 1, height: 1 };
  const [patient, moment] = [patientSection(subject, old), momentFor(subject, old)];
  const sound = await readChannels(sources);
  const meta = {
    ...old?.content,
    Audio: sound ? { 'Sample Rate [Hz]': sound.sampleRate } : {},
    Video: {
      ...sectionOf(old?.content.Video),
      'Frames per second [Hz]': fps,
      'Start frame': startFrame,
      'End frame': endFrame,
      'Total frames recorded': totalFrames,
    },
    Date: moment.replace('T', ' '),
    Patient: patient,
    Analysis: {
      'Start frame': analysed.startFrame,
      'End frame': analysed.endFrame,
      'ROI position': [roi.x, roi.y],
      'ROI size': [roi.width, roi.height],
    },
    'Exported by': `Rima ${result.provenance.software.rima}`,
  };

  const stamp = moment.replace(/[-:]/g, '').replace('T', '_');
  const [family, given] = [patient.last_name!, patient.first_name!].map(inFileName);
  const stem = `${stamp.slice(0, 8)}_${family}/${stamp}_${family}_${given}`;
  const [place, base] = [dirname(join(folder, stem)), basename(stem).toLowerCase()];
  await mkdir(place, { recursive: true });
  if ((await readdir(place)).some((name) => name.toLowerCase().startsWith(base)))
    throw new InputError(`${folder} has ${stem} already, which is kept. Choose another --out.`);
  const names: string[] = [];
  const at = (ending: string): string => join(folder, names[names.push(stem + ending) - 1]!);
  await encodeVideo(at('.mp4'), readFrames(video, { signal }), { fps: PLAYBACK_FPS });
  await encodeVideo(at('_lossless.mp4'), inRgb(readFrames(video, { signal })), {
    fps: PLAYBACK_FPS,
    lossless: true,
  });
  await writeSegmentation(at('.segmentation'), masks, roi, signal);
  if (sound) await writeWav(at('.wav'), sound);
  if (sound) await writeAudioCopy(at('.audio'), sound);
  const parameters = {
    ...(result.quality.status !== 'unusable' &&
      openhsvWaveform(openhsvTrace(masks.masks), { fps })),
    ...(sound &&
      typeof result.audio?.firstFrameSample === 'number' &&
      voiceParameters(sound, analysed)),
  };
  for (const kind of ['gaw', 'audio'] as const) {
    const table = parameterCsv(parameters, kind);
    if (table) await writeFile(at(`_${kind}.csv`), table);
  }
  // Last, since it is by this file that a recording is found.
  await writeFile(at('.meta'), `${inAscii(JSON.stringify(meta, null, 4))}\n`);
  return names;
}

/** Python on Windows reads a text file in the local code page. */
function inAscii(json: string): string {
  const escaped = (unit: string): string =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return json.replace(/[\x80-\uffff]/g, escaped);
}
