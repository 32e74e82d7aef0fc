import { InputError } from '@rima/contracts';
import { column, type Rows } from '../numbers.js';
import type { Design } from '../voice/design.js';

/** What a vocoder takes, with an entry for each frame. */
export interface Streams {
  /** Mel-cepstra (mgc); or, from a voice with a `mel` stream, log-mel spectra. */
  readonly spectrum: Rows;
  /** ln Hz, also where unvoiced. */
  readonly lf0: Float64Array;
  /** Towards 1 where voiced, and 0 where not. */
  readonly vuv: Float64Array;
  /** Band aperiodicity in dB. The rows are empty from a voice with a `mel` stream. */
  readonly bap: Rows;
}

export const isMel = ({ settings }: Design): boolean =>
  settings.acoustic.streams[0]!.name === 'mel';

/** Parts stage 4's rows. A vibrato row is its extent in cents and its rate in Hz. */
export function splitStreams(
  design: Design,
  rows: Rows,
  frames: number,
): Streams & { vibrato: Rows } {
  const { streams } = design.settings.acoustic;
  const width = streams.reduce((total, { size }) => total + size, 0);
  if (rows.length !== frames || rows.some((row) => row.length !== width)) {
    throw new InputError(
      `The labels need ${frames} frames of ${width} features, got ${rows.length} of ${rows[0]?.length}.`,
    );
  }
  const { size } = streams[0]!;
  const bapEnd = size + 2 + (isMel(design) ? 0 : streams[3]!.size);
  return {
    spectrum: rows.map((row) => row.slice(0, size)),
    lf0: column(rows, size),
    vuv: column(rows, size + 1),
    bap: rows.map((row) => row.slice(size + 2, bapEnd)),
    vibrato: bapEnd < width ? rows.map((row) => row.slice(bapEnd)) : [],
  };
}
