import { writeWav, type Audio } from '@rima/media';

const MOST_SECONDS = 20;
const PEAK = 0.7;

/** The voice alone, for listening: without the camera's pulses or the upload's tags, and at one loudness. */
export async function writeVoice(
  path: string,
  { sampleRate, channels }: Audio,
  channel: number,
  fromSeconds: number,
): Promise<void> {
  const all = channels[channel]!;
  const length = MOST_SECONDS * sampleRate;
  const start = Math.max(
    0,
    Math.min(all.length - length, Math.round(fromSeconds * sampleRate - length / 2)),
  );
  const samples = all.subarray(start, start + length);
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 1e-4);
  await writeWav(path, { sampleRate, channels: [samples.map((sample) => (sample * PEAK) / peak)] });
}
