import type { Label } from '../labels.js';
import { CENT, column, requireRange } from '../numbers.js';
import { frameInputs } from '../voice/inputs.js';
import { requirePhonemes, runStage, type Voice } from '../voice/voice.js';
import { likeliestTrack } from './trajectory.js';

/**
 * Stage 4: a row for each frame of timed labels, with the voice's streams side by side.
 *
 * @param shiftCents Sings as if the score were this much higher.
 */
export async function predictAcoustic(
  voice: Voice,
  timed: readonly Label[],
  shiftCents = 0,
): Promise<Float64Array[]> {
  requireRange('The shift in cents', shiftCents, -4800, 4800);
  requirePhonemes(voice, timed);
  const { streams, relativeF0 } = voice.settings.acoustic;
  const { outputScale } = voice.statistics.acoustic;
  const { mean, variance } = await runStage(
    voice,
    'acoustic',
    frameInputs(voice, timed, shiftCents),
  );
  const width = streams.reduce((total, { size }) => total + size, 0);
  const rows = mean.map(() => new Float64Array(width));
  let [from, to] = [0, 0];
  for (const { name, size, deltas } of streams) {
    // An offset is counted from the score as written, so it has to carry the shift itself.
    const offset = name === 'lf0' && relativeF0 ? shiftCents * CENT : 0;
    for (let i = 0; i < size; i++, to++) {
      const columns = [0, 1, 2].map((window) => from + window * size + i);
      const track = deltas
        ? likeliestTrack(
            columns.map((index) => column(mean, index)),
            (window, t) => variance?.[t]![columns[window]!] ?? outputScale[columns[window]!]! ** 2,
          )
        : column(mean, from + i);
      track.forEach((value, t) => (rows[t]![to] = value + offset));
    }
    from += (deltas ? 3 : 1) * size;
  }
  return rows;
}
