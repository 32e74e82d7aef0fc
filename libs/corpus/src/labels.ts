/** Label times are in units of 100 ns, in which sums and comparisons are exact. */
export const TICKS = 10_000_000;

export interface Label {
  readonly start: number;
  readonly end: number;
  readonly phoneme: string;
}

export const ticksOf = (seconds: number): number => Math.round(seconds * TICKS);

export const isPause = ({ phoneme }: Label): boolean =>
  phoneme === 'SP' || /^(sil|pau)$/i.test(phoneme);

export const isBreath = ({ phoneme }: Label): boolean => phoneme === 'AP' || phoneme === 'br';

export const isSung = (label: Label): boolean => !isPause(label) && !isBreath(label);

/** A phoneme as transcriptions spell it. */
export const spelling = (label: Label): string =>
  isPause(label) ? 'SP' : isBreath(label) ? 'AP' : label.phoneme;

/** Of labels that follow one another without a gap. */
export const lengthOf = (labels: readonly Label[]): number =>
  labels.length ? labels.at(-1)!.end - labels[0]!.start : 0;

/** Seconds to 12 decimals, without needless zeros: 0.25, 1.0. */
export const secondsText = (ticks: number): string =>
  (ticks / TICKS).toFixed(12).replace(/0{1,11}$/, '');

/** The index of the sample in which a time falls. */
export const sampleAt = (ticks: number, sampleRate: number): number =>
  Math.floor((ticks * sampleRate) / TICKS);
