import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { autocorrelationPitch } from '@rima/acoustics';
import { InputError } from '@rima/contracts';
import { readAudio } from '@rima/media';
import { resample } from '@rima/signal';
import { trackF0 } from '@rima/vocoder';
import { labelBreaths } from './breaths/detect.js';
import type { Pair } from './find.js';
import { audacityLabels, dsFile, htkLabels, type Transcription, wavFile } from './formats.js';
import { isPause, isSung, sampleAt, secondsText, TICKS, ticksOf } from './labels.js';
import type { Language } from './language.js';
import { REST } from './notes.js';
import { type LabelLine, naming, withinAudio } from './read-labels.js';
import { HIGHEST_RATE_HZ, LOWEST_RATE_HZ, type Settings } from './settings.js';
import { sungSegments, transcribe } from './transcribe.js';

export interface Job extends Pair {
  readonly labels: readonly LabelLine[];
  readonly language?: Language;
  readonly settings: Settings;
  /** Where the segments' files go. */
  readonly folder: string;
}

export interface Outcome {
  readonly segments: { readonly row: Transcription; readonly seconds: number }[];
  readonly warnings: string[];
  /** What was wrong with the input, if it could not be converted. */
  readonly fault?: string;
}

async function readMono(path: string): Promise<{ samples: Float64Array; sampleRate: number }> {
  const { channels, sampleRate } = await readAudio(path).catch(naming(path));
  if (sampleRate < LOWEST_RATE_HZ || sampleRate > 2 * HIGHEST_RATE_HZ) {
    throw new InputError(
      `${path}: the sample rate must be ${LOWEST_RATE_HZ} to ${2 * HIGHEST_RATE_HZ} Hz, got ${sampleRate}.`,
    );
  }
  const samples = new Float64Array(channels[0]!.length);
  for (const channel of channels) {
    for (let i = 0; i < samples.length; i++) samples[i]! += channel[i]! / channels.length;
  }
  if (!samples.every(Number.isFinite)) throw new InputError(`${path}: a sample is not a number.`);
  return { samples, sampleRate };
}

function pitchOf(samples: Float64Array, sampleRate: number, settings: Settings): Float64Array {
  if (!settings.estimateMidi && !settings.writeDs) return new Float64Array();
  const { timeStep, voicingThresholdMidi: voicing } = settings;
  const range = { floorHz: settings.f0Min, ceilingHz: settings.f0Max };
  return settings.pitchExtractor === 'harvest'
    ? trackF0(samples, sampleRate, { ...range, frameSeconds: timeStep })
    : autocorrelationPitch(samples, sampleRate, { ...range, stepSeconds: timeStep, voicing });
}

/** What the labels' author should know of, though it does not stop the conversion. */
function doubtsAbout({ labels, labelPath }: Job): string[] {
  const [first, last] = [labels.findIndex(isPause), labels.findLastIndex(isPause)];
  const outside = first === last ? [labels] : [labels.slice(0, first), labels.slice(last + 1)];
  const lost = outside
    .filter((part) => part.some(isSung))
    .map(
      (part) =>
        `${labelPath}, lines ${part[0]!.line} to ${part.at(-1)!.line}: left out, as a segment needs a pause at each end.`,
    );
  const empty = labels
    .filter(({ start, end }) => start === end)
    .map(({ line, phoneme }) => `${labelPath}, line ${line}: "${phoneme}" has no length.`);
  return [...lost, ...empty];
}

async function writeSegments(job: Job): Promise<Outcome> {
  const { settings, labelPath } = job;
  const audio = await readMono(job.audioPath);
  const audioEnd = Math.floor((audio.samples.length * TICKS) / audio.sampleRate);
  const checked = withinAudio(job.labels, labelPath, audioEnd, settings.trimFinalPause);
  const sampleRate = settings.audioSampleRate || audio.sampleRate;
  const sound = resample(audio.samples, audio.sampleRate, sampleRate);
  const pitch = pitchOf(sound, sampleRate, settings);
  const step = ticksOf(settings.timeStep);
  const [segments, warnings]: [Outcome['segments'], string[]] = [[], doubtsAbout(job)];

  for (const { name, ...segment } of sungSegments(job.stem, checked, settings)) {
    const warn = (text: string): number => warnings.push(`${name} (${labelPath}) ${text}`);
    const [start, end] = [segment.labels[0]!.start, segment.labels.at(-1)!.end];
    const samples = sound.subarray(sampleAt(start, sampleRate), sampleAt(end, sampleRate));
    const f0 = pitch.subarray(Math.floor(start / step), Math.floor(end / step));
    let labels = segment.labels.map((label) => ({
      ...label,
      start: label.start - start,
      end: label.end - start,
    }));
    if (settings.detectBreaths) labels = labelBreaths(labels, samples, sampleRate, settings);
    const row = transcribe(name, labels, f0, job);
    if (row.note_seq?.split(' ').every((note) => note === REST)) {
      warn('is left out, as no pitch was found in it.');
      continue;
    }
    if (segment.relaxed) {
      warn(
        `lasts ${secondsText(end - start)} s, over ${settings.maxLength} s, as it has no pause to cut at.`,
      );
    }
    if (samples.some((sample) => Math.abs(sample) > 1)) warn('exceeds full scale, and is clipped.');
    if (settings.writeDs && !f0.some(Boolean)) warn('has no pitch, so its f0_seq is all 0.');

    const write = (extension: string, content: string | Buffer): Promise<void> =>
      writeFile(join(job.folder, name + extension), content);
    await write('.wav', wavFile(samples, sampleRate));
    if (settings.writeDs) await write('.ds', dsFile(row, f0, settings.timeStep));
    if (settings.writeLabels === 'htk') await write('.lab', htkLabels(labels));
    if (settings.writeLabels === 'aud') await write('.txt', audacityLabels(labels));
    segments.push({ row, seconds: (end - start) / TICKS });
  }
  return { segments, warnings };
}

/** Cuts one recording. A fault is returned, so that every bad file can be named in one run. */
export function convertRecording(job: Job): Promise<Outcome> {
  return writeSegments(job).catch((error: unknown) => {
    if (error instanceof InputError) return { segments: [], warnings: [], fault: error.message };
    throw error;
  });
}
