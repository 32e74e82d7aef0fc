import type { Box, Finding, Orientation, SoftMask } from '@rima/contracts';
import { openhsvTrace, traceGlottis, type Sides } from '@rima/glottis';
import { unseenArea, type Segmentation } from '@rima/segmentation';
import {
  measureVibration,
  shiftFindings,
  shiftRange,
  type VibrationOptions,
  type WaveformPart,
} from './vibration.js';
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
}

function tooShort(frames: number): Finding {
  return {
    code: 'too-few-frames',
    severity: 'unusable',
    message: `Too few frames to hold three cycles: ${frames}.`,
    advice: 'Analyse a longer stretch. For single pictures, use rima segment.',
  };
}

function measureMasks(segmentation: Segmentation, options: GlottisOptions): GlottisPart {
  const { stretches } = segmentation;
  const { orientation, region, firstFrame } = options;
  const masks = stretches.flatMap(({ start, end, inView }) =>
    segmentation.masks.slice(start, end).map((mask) => (inView ? mask : null)),
  );
  const { areaPx, sides, findings } = traceGlottis(masks, { orientation });
  const isFound = stretches.some(({ pose }) => pose);
  const isShort = masks.length < LEAST_FRAMES;
  const timing = isShort ? [tooShort(masks.length)] : repeatedFrames(areaPx);
  const unseenPx = unseenArea(segmentation);
  const waveform = measureVibration(
    { areaPx, ...(sides && { leftPx: sides.leftPx, rightPx: sides.rightPx }) },
    {
      ...options,
      unseenPx,
      openhsv: options.openhsv ? openhsvTrace(masks) : undefined,
      earlier: [...timing, ...(isFound ? [] : [NO_GLOTTIS]), ...options.earlier],
    },
  );
  const measured = waveform.steady && shiftRange(waveform.steady, -firstFrame);
  // A few frames may all be closed, so they cannot show that there is no larynx.
  const picture = isShort ? [] : videoFindings(segmentation, region, measured);
  const all = [...timing, ...picture, ...(isFound ? findings : [])];
  return { masks, sides, waveform, unseenPx, findings: shiftFindings(all, firstFrame) };
}

/**
 * From masks to parameters. Any picture has some dark slit, so outlines that neither vibrate nor
 * convince are not reported as a glottis.
 */
export function measureGlottis(segmentation: Segmentation, options: GlottisOptions): GlottisPart {
  const part = measureMasks(segmentation, options);
  if (part.waveform.steady || isConvincing(segmentation)) return part;
  const stretches = segmentation.stretches.map((stretch) => ({
    ...stretch,
    pose: null,
    inView: false,
  }));
  return measureMasks({ ...segmentation, stretches }, options);
}
