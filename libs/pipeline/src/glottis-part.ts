import type { Box, Corrections, Finding, Orientation, SoftMask } from '@rima/contracts';
import { maskArea, openhsvTrace, traceGlottis, type Sides } from '@rima/glottis';
import { unseenArea, type Segmentation } from '@rima/segmentation';
import {
  measureVibration,
  shiftFindings,
  shiftRange,
  type VibrationOptions,
  type WaveformPart,
} from './vibration.js';
import { paintingEffect } from './correction-findings.js';
import { withPaintedStretches, type PaintedMasks } from './painted.js';
import { repeatedFrames } from './repeated-frames.js';
import { isConvincing, NO_GLOTTIS, videoFindings } from './video-findings.js';

/** Three cycles of four frames. */
const LEAST_FRAMES = 12;

export interface GlottisPart {
  /** Null where the glottis is out of view. */
  readonly masks: (SoftMask | null)[];
  readonly sides: Sides | null;
  readonly waveform: WaveformPart;
  readonly unseenPx: number;
  /** About the picture; the waveform has its own. */
  readonly findings: Finding[];
}

interface GlottisOptions extends Omit<VibrationOptions, 'openhsv'> {
  readonly orientation: Orientation;
  readonly region: Box;
  readonly openhsv: boolean;
  readonly midline?: Corrections['midline'];
  readonly painted?: PaintedMasks;
}

function tooShort(frames: number): Finding {
  return {
    code: 'too-few-frames',
    severity: 'unusable',
    message: `Too few frames to hold three cycles: ${frames}.`,
    advice: 'Analyse a longer stretch. For single pictures, use rima segment.',
  };
}

function traceOptions({
  orientation,
  midline,
  firstFrame,
}: GlottisOptions): Parameters<typeof traceGlottis>[1] {
  if (!midline) return { orientation };
  const [x0, y0, x1, y1] = midline.line;
  const ends = { posterior: { x: x0, y: y0 }, anterior: { x: x1, y: y1 } };
  return { orientation, midline: { frame: midline.frame - firstFrame, ...ends } };
}

function measureMasks(
  segmentation: Segmentation,
  options: GlottisOptions,
): GlottisPart & { readonly vibrates: boolean } {
  const { stretches } = segmentation;
  const { region, firstFrame, painted = new Map<number, SoftMask>() } = options;
  const unpainted = stretches.flatMap(({ start, end, inView }) =>
    segmentation.masks.slice(start, end).map((mask) => (inView ? mask : null)),
  );
  const masks = unpainted.map((mask, index) => painted.get(index) ?? mask);
  const { areaPx, sides, findings } = traceGlottis(masks, traceOptions(options));
  const unpaintedPx =
    painted.size > 0 ? Float64Array.from(unpainted, (mask) => (mask ? maskArea(mask) : NaN)) : null;
  const checked = withPaintedStretches(segmentation, painted);
  const isFound = checked.opens || stretches.some(({ pose }) => pose);
  const isShort = masks.length < LEAST_FRAMES;
  const timing = isShort ? [tooShort(masks.length)] : repeatedFrames(unpaintedPx ?? areaPx);
  const unseenPx = unseenArea(segmentation);
  const earlier = [...timing, ...(isFound ? [] : [NO_GLOTTIS]), ...options.earlier];
  const common = { ...options, unseenPx, earlier, openhsv: undefined };
  const waveform = measureVibration(
    { areaPx, ...(sides && { leftPx: sides.leftPx, rightPx: sides.rightPx }) },
    { ...common, openhsv: options.openhsv ? openhsvTrace(masks) : undefined },
  );
  const before = unpaintedPx && measureVibration({ areaPx: unpaintedPx }, common);
  const measured = waveform.steady && shiftRange(waveform.steady, -firstFrame);
  // A few frames may all be closed, so they cannot show that there is no larynx.
  const picture = isShort ? [] : videoFindings(checked, region, measured, isFound);
  const all = [
    ...timing,
    ...picture,
    ...(isFound ? findings : []),
    ...(before ? paintingEffect(waveform, before, [...painted.keys()]) : []),
  ];
  const vibrates = Boolean(waveform.steady ?? before?.steady);
  return { masks, sides, waveform, unseenPx, vibrates, findings: shiftFindings(all, firstFrame) };
}

/**
 * From masks to parameters. Any picture has some dark slit, so outlines that neither vibrate nor
 * convince are not reported as a glottis.
 */
export function measureGlottis(segmentation: Segmentation, options: GlottisOptions): GlottisPart {
  const part = measureMasks(segmentation, options);
  if (part.vibrates || isConvincing(segmentation)) return part;
  const stretches = segmentation.stretches.map((stretch) => ({
    ...stretch,
    pose: null,
    inView: false,
  }));
  return measureMasks({ ...segmentation, stretches }, options);
}
