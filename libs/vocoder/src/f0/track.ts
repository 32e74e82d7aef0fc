import { InputError } from '@rima/contracts';
import { clamp, dotProduct, type PitchCandidate, pitchPath, resample } from '@rima/signal';
import { checkFinite, hopOf, LOWEST_F0_HZ, voicedRuns } from '../frames.js';
import { candidatesIn, RATE_HZ, STRIDE } from './candidates.js';
import { periodicityNear, refineF0 } from './refine.js';

export interface F0Options {
  /** 5 ms unless given. */
  readonly frameSeconds?: number;
  /** 60 Hz unless given. */
  readonly floorHz?: number;
  /** 1100 Hz unless given. */
  readonly ceilingHz?: number;
}

const HIGHEST_CEILING_HZ = 2000;
const VOICING = 0.5;
/** Below this share of the loudest frame's amplitude, a frame leans towards unvoiced. */
const SILENCE = 0.02;
const OCTAVE_COST = 0.02;
const MISSING_FUNDAMENTAL_COST = 0.01;
/** How far a filter's frequency may be from the truth: for a lone harmonic, and beside a third. */
const [REACH, SECOND_HARMONIC_REACH] = [0.06, 0.15];
// The two costs of a change are stated for frames 10 ms apart.
const OCTAVE_JUMP_COST = 0.5;
const VOICING_CHANGE_COST = 0.3;
const SHORTEST_VOICING_SECONDS = 0.02;
/** Silence at each end, longer than any window reaches. */
const PADDING = 32 * STRIDE;
const LEVEL_WINDOW = 0.02 * RATE_HZ;

/** Without offset and rumble, which correlate at every lag. Run both ways, it delays nothing. */
function highPass(sound: Float64Array, cornerHz: number): void {
  const keep = Math.exp((-2 * Math.PI * cornerHz) / RATE_HZ);
  for (let pass = 0; pass < 2; pass++) {
    let slow = sound[0] ?? 0;
    for (let i = 0; i < sound.length; i++) {
      slow = keep * slow + (1 - keep) * sound[i]!;
      sound[i]! -= slow;
    }
    sound.reverse();
  }
}

/**
 * F0 in Hz for each frame from time 0 to the sound's end, and 0 where it is unvoiced.
 *
 * As in Harvest, a filter bank proposes candidates and instantaneous frequencies refine them. The
 * contour is the best path through the candidates, each scored by how well the sound repeats.
 *
 * Reference: Morise (2017), Interspeech, 2321-2325.
 */
export function trackF0(
  samples: ArrayLike<number>,
  sampleRate: number,
  { frameSeconds, floorHz = 60, ceilingHz = 1100 }: F0Options = {},
): Float64Array {
  const hop = hopOf({ sampleRate, frameSeconds });
  if (!(floorHz >= LOWEST_F0_HZ && floorHz < ceilingHz && ceilingHz <= HIGHEST_CEILING_HZ)) {
    throw new InputError(
      `The range of F0 must lie within ${LOWEST_F0_HZ} to ${HIGHEST_CEILING_HZ} Hz, got ${floorHz} to ${ceilingHz}.`,
    );
  }
  checkFinite(samples, 'The sound');
  const low = resample(samples, sampleRate, RATE_HZ);
  highPass(low, floorHz);
  const sound = new Float64Array(low.length + 2 * PADDING);
  sound.set(low, PADDING);

  const step = hop / sampleRate;
  const centres = new Float64Array(Math.floor(samples.length / hop + 1e-9) + 1).map(
    (_, frame) => PADDING + frame * step * RATE_HZ,
  );
  const levels = centres.map((centre) => {
    const from = Math.round(centre - LEVEL_WINDOW / 2);
    return Math.sqrt(dotProduct(sound, from, sound, from, LEVEL_WINDOW));
  });
  const loudest = levels.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  const proposals = candidatesIn(sound, floorHz, ceilingHz);

  const frames = Array.from(centres, (centre, frame) => {
    const quietness = Math.max(0, 1 - levels[frame]! / loudest / SILENCE);
    const candidates: PitchCandidate[] = [{ hz: 0, strength: VOICING + quietness }];
    if (VOICING + quietness > 1.3) return candidates;
    /** Adds a candidate, and says how well the sound repeats at it. */
    const consider = (hz: number, cost: number, reach: number): number => {
      const peak = hz > 0.9 * floorHz ? periodicityNear(sound, centre, hz, reach) : null;
      if (!peak || peak.hz < 0.98 * floorHz || peak.hz > 1.02 * ceilingHz) return 0;
      const strength = peak.correlation - cost + OCTAVE_COST * Math.log2(peak.hz / ceilingHz);
      candidates.push({ hz: peak.hz, strength });
      return peak.correlation;
    };
    for (const hz of proposals[Math.round(centre / STRIDE)]!) {
      // A peak at which the sound does not repeat may be the second harmonic of a fundamental
      // that a microphone has cut.
      if (consider(hz, 0, REACH) < VOICING)
        consider(hz / 2, MISSING_FUNDAMENTAL_COST, SECOND_HARMONIC_REACH);
    }
    return candidates;
  });

  const path = pitchPath(frames, {
    octaveJump: (OCTAVE_JUMP_COST * 0.01) / step,
    voicingChange: (VOICING_CHANGE_COST * 0.01) / step,
  });
  const f0 = Float64Array.from(path, ({ hz }) => hz ?? 0);
  for (const { start, end } of voicedRuns(f0)) {
    if ((end - start) * step < SHORTEST_VOICING_SECONDS) f0.fill(0, start, end);
  }
  return f0.map(
    (hz, frame) => hz && clamp(refineF0(sound, centres[frame]!, hz), floorHz, ceilingHz),
  );
}
