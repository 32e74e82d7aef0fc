import type { Box, FrameRange, Orientation } from './geometry.js';

/** `frames.json`: all that a player needs. It tells nothing that was measured, so raters may have it. */
export interface Film {
  /** The size of the original frames, to which all coordinates refer. The pictures may be smaller. */
  readonly width: number;
  readonly height: number;
  readonly firstFrame: number;
  /** `frames.bin` is one JPEG after another, of these lengths in bytes. */
  readonly sizes: readonly number[];
}

/** Values at even steps: the i-th stands at `first + i · step`. */
export interface Curve {
  readonly first: number;
  readonly step: number;
  readonly values: readonly (number | null)[];
}

/** `view.json`: what a page needs to plot an analysis. Index 0 is frame `firstFrame`. */
export interface View {
  readonly version: 2;
  readonly frames: number;
  readonly firstFrame: number;
  readonly fps: number | null;
  readonly orientation: Orientation;
  /** Numbered as in the original file. */
  readonly steadyFrames: FrameRange | null;
  /** Frames whose outline is in doubt or missing, numbered as in the original file. */
  readonly doubtfulFrames: readonly FrameRange[];
  /** Holds the glottis in nearly all frames. */
  readonly glottisBox: Box | null;
  /** Null where the glottis is out of view. */
  readonly areaPx: readonly (number | null)[];
  /** The patient's left and right; null where no midline was found. */
  readonly leftPx: readonly (number | null)[] | null;
  readonly rightPx: readonly (number | null)[] | null;
  /** Every cycle found, also outside the measured stretch: the index at which it opens, and its length. Both have fractions. */
  readonly cycles: readonly (readonly [start: number, period: number])[];
  /** Of the measured cycles, over the phase from 0 (opening) to 1, in pixels. `sd` is that of `area`. */
  readonly meanCycle: {
    readonly area: Curve;
    readonly sd: Curve;
    readonly left: Curve | null;
    readonly right: Curve | null;
  } | null;
  /** Of the area in the measured stretch. Null without a capture rate. */
  readonly spectra: Spectra | null;
  /** `outlines-K.json` is a `FrameOutline[]` that starts at index K · framesPerOutlineFile. */
  readonly framesPerOutlineFile: number;
  /**
   * `phonovibrogram.bin` has `rows` bytes for each frame in turn: the left fold from anterior to
   * posterior, then the right from posterior to anterior. 255 is `mostPx` from the midline, or more.
   */
  readonly phonovibrogram: { readonly rows: number; readonly mostPx: number } | null;
  /**
   * `kymogram.bin` has, for each line in turn, `samples` grey values for each frame, from the patient's
   * left to their right. Line i crosses the midline at (i + ½) / lines of its length from the posterior end.
   */
  readonly kymogram: {
    readonly lines: number;
    readonly samples: number;
    readonly halfWidthPx: number;
  } | null;
  readonly sound: SoundView | null;
}

export interface Spectra {
  /** Decibels below the strongest peak, over Hz. */
  readonly spectrum: Curve;
  /** Decibels over quefrency in ms. */
  readonly cepstrum: Curve;
}

/** If it is synchronised, its times are the video's, on which frame n is at n / fps seconds. Else they are the audio file's. */
export interface SoundView {
  readonly isSynchronised: boolean;
  /** `sound.bin` holds little-endian 16-bit samples, for drawing only. 32767 is the largest. */
  readonly startSeconds: number;
  readonly sampleRate: number;
  readonly samples: number;
  /** Hz over seconds; null where the voice is silent. */
  readonly f0: Curve;
  readonly spectra: Spectra | null;
  /** `spectrogram.bin` has `rows` bytes for each column, the first at `mostHz` and the last at 0. 0 to 255 span `rangeDb`. */
  readonly spectrogram: {
    readonly firstSeconds: number;
    readonly stepSeconds: number;
    readonly columns: number;
    readonly rows: number;
    readonly mostHz: number;
    readonly rangeDb: number;
  };
}

export interface FrameOutline {
  /** Closed polygons, each as x₀, y₀, x₁, y₁, … */
  readonly polygons: readonly (readonly number[])[];
  /** Posterior x, y, then anterior x, y. */
  readonly midline: readonly [number, number, number, number] | null;
}
