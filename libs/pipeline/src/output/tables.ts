import { CATALOGUE, type Result } from '@rima/contracts';
import { CYCLE_COLUMNS } from '@rima/glottis';
import { toCsv } from '@rima/media';
import { maskConfidence } from '@rima/segmentation';
import type { Footage } from '../analysis.js';
import type { WaveformPart } from '../vibration.js';

function rounded(value: number | null | undefined, decimals: number): number | null {
  return typeof value === 'number' ? Number(value.toFixed(decimals)) : null;
}

/** A frame in which the glottis is out of view has no area. */
export function waveformCsv({ areaPx, leftPx, rightPx, firstFrame, fps }: WaveformPart): string {
  const rows = Array.from(areaPx, (area, i) => [
    firstFrame + i,
    rounded(fps && (firstFrame + i) / fps, 9),
    ...[area, leftPx?.[i], rightPx?.[i]].map((value) => rounded(value, 4)),
  ]);
  return toCsv(['frame', 'time_s', 'area_px', 'left_px', 'right_px'], rows);
}

export function confidenceCsv({ masks, painted }: Footage, { firstFrame }: WaveformPart): string {
  const rows = masks.map((mask, i) => [
    firstFrame + i,
    !mask ? 'out of view' : mask.width > 0 ? 'open' : 'closed',
    mask && !painted.has(i) ? rounded(maskConfidence(mask), 3) : null,
  ]);
  return toCsv(['frame', 'glottis', 'confidence'], rows);
}

export function cyclesCsv({ cycles }: WaveformPart): string {
  const header = CYCLE_COLUMNS.map((key) =>
    key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
  );
  return toCsv(
    ['cycle', ...header],
    cycles.map((cycle, i) => [i, ...CYCLE_COLUMNS.map((key) => rounded(cycle[key], 5))]),
  );
}

export function parametersCsv({ parameters }: Result): string {
  const rows = CATALOGUE.flatMap(({ id, name, unit, defect }) => {
    const found = parameters[id];
    if (!found) return [];
    return [
      found.value === null
        ? [id, name, null, null, unit, null, found.reason, defect, null]
        : [id, name, found.value, found.sd, unit, found.n, null, defect, found.caveat],
    ];
  });
  return toCsv(
    ['parameter', 'name', 'value', 'sd', 'unit', 'n', 'reason', 'defect', 'caveat'],
    rows,
  );
}
