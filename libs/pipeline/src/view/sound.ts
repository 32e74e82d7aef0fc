import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { findReference, MAX_VOICE_SECONDS, measureVoice } from '@rima/acoustics';
import type { Curve, FrameRange, SoundView } from '@rima/contracts';
import type { Audio } from '@rima/media';
import { Fourier, hannWindow, mean, resample } from '@rima/signal';
import type { Analysis } from '../analysis.js';
import { samplesAround } from '../output/voice-file.js';
import type { SoundPart } from '../sound.js';
import { greatest } from './numbers.js';
import { voiceSpectra } from './spectra.js';

const RATE_HZ = 16_000;
/** 40 ms, which parts the harmonics of a low voice. */
const WINDOW = 640;
const FOURIER_SIZE = 1024;
const BINS_PER_ROW = 2;
const MOST_HZ = 5000;
const ROWS = ((MOST_HZ / RATE_HZ) * FOURIER_SIZE) / BINS_PER_ROW + 1;
const [MOST_COLUMNS, LEAST_STEP] = [1000, 32];
const RANGE_DB = 70;

/** The samples to show, and the time axis that they lie on. */
interface Span extends FrameRange {
  readonly isSynchronised: boolean;
  readonly startSeconds: number;
  /** The audio's samples in one second of that axis. */
  readonly perSecond: number;
}

/** The camera's clock and the sound card's differ, so the frame pulses set the pace. */
function spanOf({ result, waveform }: Analysis, audio: Audio): Span {
  const { sampleRate, channels } = audio;
  const { firstFrameSample, referenceChannel, startSeconds } = result.audio!;
  const fps = waveform?.fps;
  const pulses =
    fps &&
    firstFrameSample !== null &&
    findReference([channels[referenceChannel!]!], sampleRate, fps);
  if (!pulses) {
    const { start, end } = samplesAround(audio, startSeconds);
    return {
      start,
      end,
      isSynchronised: false,
      startSeconds: start / sampleRate,
      perSecond: sampleRate,
    };
  }
  const { firstFrame, areaPx } = waveform;
  const perFrame = sampleRate / pulses.rateHz;
  const sampleOf = (frame: number): number => Math.round(firstFrameSample + frame * perFrame);
  return {
    start: sampleOf(firstFrame),
    end: sampleOf(firstFrame + areaPx.length),
    isSynchronised: true,
    startSeconds: firstFrame / fps,
    perSecond: perFrame * fps,
  };
}

/** The span at RATE_HZ, with half a window more at either end. */
function withMargins(voice: Float32Array, sampleRate: number, { start, end }: Span): Float64Array {
  const margin = Math.round((WINDOW / 2 / RATE_HZ) * sampleRate);
  const cut = new Float32Array(end - start + 2 * margin);
  cut.set(voice.subarray(Math.max(0, start - margin), end + margin), Math.max(0, margin - start));
  return resample(cut, sampleRate, RATE_HZ);
}

function spectrogramBytes(sound: Float64Array, columns: number, step: number): Uint8Array {
  const [fourier, window] = [new Fourier(FOURIER_SIZE), hannWindow(WINDOW)];
  const powers = new Float64Array(columns * ROWS);
  for (let column = 0; column < columns; column++) {
    const part = sound.subarray(column * step, column * step + WINDOW);
    const level = mean(part);
    const power = fourier.power(part.map((value, i) => (value - level) * window[i]!));
    for (let row = 0; row < ROWS; row++)
      powers[column * ROWS + row] = power[(ROWS - 1 - row) * BINS_PER_ROW]!;
  }
  const peak = greatest(powers);
  const levels = powers.map((power) => 255 * (1 + (10 * Math.log10(power / peak)) / RANGE_DB));
  return new Uint8Array(new Uint8ClampedArray(levels).buffer);
}

/** The measured track; where a chosen stretch cut that short, one of the whole span. */
function pitchOf(
  { result, sound }: Analysis,
  audio: Audio,
  span: Span,
): Pick<NonNullable<SoundPart['plots']>, 'pitch' | 'offsetSeconds'> {
  const { sampleRate, channels } = audio;
  const samples = channels[result.audio!.channel]!.subarray(span.start, span.end);
  const isCutShort = span.isSynchronised && Boolean(result.provenance.settings.steady);
  if (!isCutShort || samples.length > MAX_VOICE_SECONDS * sampleRate) return sound!.plots!;
  return {
    pitch: measureVoice(samples, sampleRate).plots.pitch,
    offsetSeconds: span.start / sampleRate,
  };
}

function f0Curve(analysis: Analysis, audio: Audio, span: Span): Curve {
  const { pitch, offsetSeconds } = pitchOf(analysis, audio, span);
  const times = pitch.seconds.map(
    (seconds) =>
      span.startSeconds +
      ((offsetSeconds + seconds) * audio.sampleRate - span.start) / span.perSecond,
  );
  const step = times.length > 1 ? (times.at(-1)! - times[0]!) / (times.length - 1) : 1;
  return { first: times[0] ?? span.startSeconds, step, values: pitch.hz };
}

/** Writes the voice's samples and its spectrogram, for an analysis that has audio. */
export async function writeSound(
  analysis: Analysis,
  audio: Audio,
  folder: string,
): Promise<SoundView> {
  const span = spanOf(analysis, audio);
  const { isSynchronised, startSeconds } = span;
  const sound = withMargins(
    audio.channels[analysis.result.audio!.channel]!,
    audio.sampleRate,
    span,
  );
  const shown = sound.subarray(WINDOW / 2, -WINDOW / 2);
  const sampleRate = (RATE_HZ * span.perSecond) / audio.sampleRate;

  const peak = Math.max(1e-4, greatest(shown));
  const bytes = Buffer.alloc(2 * shown.length);
  shown.forEach((value, i) => bytes.writeInt16LE(Math.round((32767 * value) / peak), 2 * i));
  await writeFile(join(folder, 'sound.bin'), bytes);

  const step = Math.max(LEAST_STEP, Math.ceil(shown.length / MOST_COLUMNS));
  const columns = Math.floor(shown.length / step) + 1;
  await writeFile(join(folder, 'spectrogram.bin'), spectrogramBytes(sound, columns, step));
  return {
    isSynchronised,
    startSeconds,
    sampleRate,
    samples: shown.length,
    f0: f0Curve(analysis, audio, span),
    spectra: voiceSpectra(analysis.sound!.plots!),
    spectrogram: {
      firstSeconds: startSeconds,
      stepSeconds: step / sampleRate,
      columns,
      rows: ROWS,
      mostHz: MOST_HZ,
      rangeDb: RANGE_DB,
    },
  };
}
