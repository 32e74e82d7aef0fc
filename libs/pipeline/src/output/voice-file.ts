import type { FrameRange } from '@rima/contracts';
import { writeWav, type Audio } from '@rima/media';

const MOST_SECONDS = 20;
const PEAK = 0.7;

/** The samples that are kept of a long recording: those around a moment. */
export function samplesAround({ sampleRate, channels }: Audio, seconds: number): FrameRange {
  const [all, length] = [channels[0]!.length, MOST_SECONDS * sampleRate];
  const start = Math.max(0, Math.min(all - length, Math.round(seconds * sampleRate - length / 2)));
  return { start, end: Math.min(all, start + length) };
}

/** The voice alone, for listening: without the camera's pulses or the upload's tags, and at one loudness. */
export async function writeVoice(
  path: string,
  audio: Audio,
  channel: number,
  fromSeconds: number,
): Promise<void> {
  const { sampleRate, channels } = audio;
  const { start, end } = samplesAround(audio, fromSeconds);
  const samples = channels[channel]!.subarray(start, end);
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 1e-4);
  await writeWav(path, { sampleRate, channels: [samples.map((sample) => (sample * PEAK) / peak)] });
}
