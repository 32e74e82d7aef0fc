import { median, resample } from '@rima/signal';
import { choosePitch, pitchCandidates, USUAL_FLOOR_HZ } from './pitch.js';
import { RATE_HZ, sustainedPeak, withoutMean } from './sound.js';

/** The median pitch in Hz of about a tenth of a second, for a live display; null unless most of it is voiced. */
export function momentaryF0(samples: Float32Array, sampleRate: number): number | null {
  const sound = resample(withoutMean(samples), sampleRate, RATE_HZ);
  const peak = sustainedPeak(sound, RATE_HZ);
  if (!(peak > 0)) return null;
  const track = choosePitch(pitchCandidates(sound, peak, USUAL_FLOOR_HZ));
  const voiced = track.flatMap(({ hz }) => hz ?? []);
  return voiced.length > track.length / 2 ? median(voiced) : null;
}
