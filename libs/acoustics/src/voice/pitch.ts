import { localMaxima, parabolicPeak, pitchPath, sincAt } from '@rima/signal';
import { belowOne, correlate } from './correlation.js';
import { meanSquare, RATE_HZ, SILENCE, type Span, swing, windowsIn, withoutMean } from './sound.js';

export const PITCH_FLOOR_HZ = 40;
export const USUAL_FLOOR_HZ = 60;
export const PITCH_CEILING_HZ = 1600;
/** Samples from one frame to the next. */
export const PITCH_STEP = RATE_HZ / 200;

const SINC_DEPTH = 12;
const VOICING = 0.45;
const OCTAVE_COST = 0.01;
// The two costs of a change are stated for frames 10 ms apart.
const OCTAVE_JUMP_COST = (0.35 * 0.01 * RATE_HZ) / PITCH_STEP;
const VOICING_CHANGE_COST = (0.14 * 0.01 * RATE_HZ) / PITCH_STEP;
const MOST_CANDIDATES = 15;

/** The span is what was compared: a window, and the one a period later. */
export interface PitchFrame extends Span {
  /** Null where the sound is not periodic. */
  readonly hz: number | null;
  readonly correlation: number;
  /** The window's mean square. */
  readonly power: number;
}

interface Candidate {
  readonly hz: number | null;
  readonly correlation: number;
  readonly strength: number;
}

/** A window, one longest period in length, and the pitches that it might have. */
export interface CandidateFrame extends Span {
  readonly power: number;
  readonly candidates: readonly Candidate[];
}

function candidatesOf(frame: Float64Array, window: number, peak: number): Candidate[] {
  const loudness = swing(frame, { start: 0, end: window }) / peak;
  const strength = VOICING + Math.max(0, 2 - (loudness * (1 + VOICING)) / SILENCE);
  const unvoiced = { hz: null, correlation: 0, strength };
  if (strength > 2) return [unvoiced];

  const correlations = correlate(frame, 0, window, 0, frame.length - window + 1);
  // Rumble correlates well at every short lag. A vibration first turns against itself.
  const firstTurn = correlations.findIndex((value) => value < VOICING);
  const voiced: Candidate[] = [];
  for (const lag of firstTurn < 0 ? [] : localMaxima(correlations)) {
    if (lag < firstTurn || correlations[lag]! < VOICING / 2) continue;
    const { position } = parabolicPeak(correlations, lag);
    const hz = RATE_HZ / position;
    if (position > window || hz > PITCH_CEILING_HZ) continue;
    const correlation = belowOne(sincAt(correlations, position, SINC_DEPTH));
    const octave = Math.log2(hz / PITCH_CEILING_HZ);
    voiced.push({ hz, correlation, strength: correlation + OCTAVE_COST * octave });
  }
  return [unvoiced, ...voiced.sort((a, b) => b.strength - a.strength).slice(0, MOST_CANDIDATES)];
}

/**
 * The candidates for the pitch every 5 ms, by forward cross-correlation.
 *
 * Reference: Boersma (1993), Proceedings of the Institute of Phonetic Sciences 17, 97-110.
 *
 * @param peak The swing against which silence is judged.
 */
export function pitchCandidates(
  sound: Float64Array,
  peak: number,
  floorHz: number,
): CandidateFrame[] {
  const window = Math.round(RATE_HZ / floorHz);
  const whole = { start: 0, end: sound.length };
  return windowsIn(whole, 2 * window + SINC_DEPTH, PITCH_STEP).map(({ start, end }) => {
    const frame = withoutMean(sound.subarray(start, end));
    const power = meanSquare(frame, { start: 0, end: window });
    return { start, end: start + window, power, candidates: candidatesOf(frame, window, peak) };
  });
}

/** The best path through the candidates, of which those below `low.belowHz` lose `low.cost`. */
export function choosePitch(
  frames: readonly CandidateFrame[],
  low = { belowHz: 0, cost: 0 },
): PitchFrame[] {
  const weigh = (candidate: Candidate): Candidate =>
    candidate.hz !== null && candidate.hz < low.belowHz
      ? { ...candidate, strength: candidate.strength - low.cost }
      : candidate;
  const path = pitchPath(
    frames.map(({ candidates }) => candidates.map(weigh)),
    { octaveJump: OCTAVE_JUMP_COST, voicingChange: VOICING_CHANGE_COST },
  );
  return path.map(({ hz, correlation }, i) => {
    const { start, end, power } = frames[i]!;
    return { start, end: end + Math.round(hz ? RATE_HZ / hz : 0), hz, correlation, power };
  });
}
