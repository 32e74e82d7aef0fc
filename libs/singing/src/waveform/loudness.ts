import { dotProduct, mean } from '@rima/signal';
import { bilinear, runSections, warped, type Section } from '../butterworth.js';

const BLOCK_SECONDS = 0.4;
const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;

/** The standard lists its two filters for 48 kHz. These analogue ones give those, at any rate. */
function kWeighting(sampleRate: number): Section[] {
  const [shelf, shelfQ, gain] = [warped(1681.9745, sampleRate), 0.7071752, 10 ** (3.9998439 / 20)];
  const [cut, cutQ] = [warped(38.13547, sampleRate), 0.500327];
  const [, , , a1, a2] = bilinear([1, 0, 0], cut / cutQ, cut ** 2);
  return [
    bilinear([gain, (gain ** 0.4996668 * shelf) / shelfQ, shelf ** 2], shelf / shelfQ, shelf ** 2),
    [1, -2, 1, a1, a2],
  ];
}

const toLufs = (power: number): number => -0.691 + 10 * Math.log10(power);

/**
 * Integrated loudness of one channel in LUFS; −∞ for silence. A sound shorter than a block is one.
 *
 * Reference: ITU-R BS.1770-4 (2015).
 */
export function loudness(samples: Float64Array, sampleRate: number): number {
  const weighted = samples.slice();
  runSections(kWeighting(sampleRate), weighted, 0);
  const block = Math.min(samples.length, Math.round(BLOCK_SECONDS * sampleRate));
  const powers: number[] = [];
  for (let at = 0; block > 0 && at + block <= samples.length; at += Math.ceil(block / 4)) {
    powers.push(dotProduct(weighted, at, weighted, at, block) / block);
  }
  const audible = powers.filter((power) => toLufs(power) > ABSOLUTE_GATE_LUFS);
  if (audible.length === 0) return -Infinity;
  const gate = toLufs(mean(audible)) + RELATIVE_GATE_LU;
  return toLufs(mean(audible.filter((power) => toLufs(power) > gate)));
}
