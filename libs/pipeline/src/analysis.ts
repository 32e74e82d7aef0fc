import {
  qualityOf,
  RESEARCH_NOTICE,
  type Finding,
  type Orientation,
  type Result,
  type SoftMask,
} from '@rima/contracts';
import type { GlottisTrace } from '@rima/glottis';
import type { VideoInfo } from '@rima/media';
import type { PaintedMasks } from './painted.js';
import type { SoundPart } from './sound.js';
import type { NetworkOutput } from './stored-segmentation.js';
import type { WaveformPart } from './vibration.js';

/** What was seen in a video. Index 0 is the first frame that was analysed. */
export interface Footage {
  readonly video: VideoInfo;
  readonly orientation: Orientation;
  /** Null where the glottis is out of view. */
  readonly masks: readonly (SoftMask | null)[];
  readonly sides: GlottisTrace['sides'];
  /** Those of the masks that a person made. */
  readonly painted: PaintedMasks;
  readonly network: NetworkOutput;
}

/** A result, and what its tables and plots are drawn from. */
export interface Analysis {
  readonly result: Result;
  readonly waveform?: WaveformPart;
  readonly sound?: SoundPart;
  readonly footage?: Footage;
}

export function assemble(
  parts: Omit<Analysis, 'result'>,
  rest: Pick<Result, 'recording' | 'provenance'> & { readonly findings: readonly Finding[] },
): Analysis {
  const { waveform, sound } = parts;
  const { recording, provenance, findings } = rest;
  const result: Result = {
    schemaVersion: 1,
    notice: RESEARCH_NOTICE,
    parameters: { ...waveform?.parameters, ...sound?.parameters },
    quality: qualityOf([...findings, ...(waveform?.findings ?? []), ...(sound?.findings ?? [])]),
    ...(recording && { recording }),
    ...(sound?.audio && { audio: sound.audio }),
    provenance,
  };
  return { ...parts, result };
}
