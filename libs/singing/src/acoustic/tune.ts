import { isVowel, phonemeOf, pitchOf, type Label } from '../labels.js';
import { bridgeGaps } from '../numbers.js';

const ATTACK_SECONDS = 0.06;
const RELEASE_SECONDS = 0.04;
/** Of a short vowel, what its attack and its release may each take. */
const MOST_EDGE_SHARE = 0.35;

/**
 * Puts the body of each vowel on the score's pitch. The voice keeps its own way into and out of
 * each note, moved to meet it.
 */
export function tune(
  lf0: Float64Array,
  score: Float64Array,
  timed: readonly Label[],
  counts: readonly number[],
  frameSeconds: number,
): Float64Array {
  const correction = new Float64Array(lf0.length).fill(NaN);
  let start = 0;
  timed.forEach((label, i) => {
    const count = counts[i]!;
    const edge = (seconds: number): number =>
      Math.floor(Math.min(seconds / frameSeconds, MOST_EDGE_SHARE * count));
    if (isVowel(phonemeOf(label)) && pitchOf(label) >= 0) {
      for (let t = start + edge(ATTACK_SECONDS); t < start + count - edge(RELEASE_SECONDS); t++) {
        correction[t] = score[t]! - lf0[t]!;
      }
    }
    start += count;
  });
  return bridgeGaps(correction, 0).map((step, t) => lf0[t]! + step);
}
