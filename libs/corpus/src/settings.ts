import { InputError } from '@rima/contracts';

/** Named after the flags of `rima corpus convert`. Times are in seconds, frequencies in Hz. */
export interface Settings {
  /** 0 for one on each core. */
  readonly numProcesses: number;
  readonly maxLength: number;
  readonly maxLengthRelaxationFactor: number;
  readonly maxSilences: number;
  /** 0 keeps each recording's own. */
  readonly audioSampleRate: number;
  readonly trimFinalPause?: boolean;
  readonly languageDef?: string;
  readonly estimateMidi?: boolean;
  readonly useCents?: boolean;
  /** "parselmouth" or "harvest". */
  readonly pitchExtractor: string;
  readonly timeStep: number;
  readonly f0Min: number;
  readonly f0Max: number;
  readonly voicingThresholdMidi: number;
  readonly detectBreaths?: boolean;
  readonly voicingThresholdBreath: number;
  readonly breathWindowSize: number;
  readonly breathMinLength: number;
  readonly breathDbThreshold: number;
  readonly breathCentroidThreshold: number;
  readonly writeDs?: boolean;
  readonly writeLabels?: 'htk' | 'aud';
}

export const LOWEST_RATE_HZ = 8000;
export const HIGHEST_RATE_HZ = 192_000;

/** @throws InputError for the first setting that is out of range, named as its flag. */
export function checkSettings(settings: Settings): void {
  const ranges = {
    numProcesses: [0, 256],
    maxLength: [0.01, 86_400],
    maxLengthRelaxationFactor: [0.0001, 86_400],
    maxSilences: [0, 1e9],
    audioSampleRate: [settings.audioSampleRate === 0 ? 0 : LOWEST_RATE_HZ, HIGHEST_RATE_HZ],
    timeStep: [0.0005, 0.1],
    f0Min: [20, 900],
    f0Max: [settings.f0Min + 1, settings.pitchExtractor === 'harvest' ? 2000 : 4000],
    voicingThresholdMidi: [0, 1],
    voicingThresholdBreath: [0, 1],
    breathWindowSize: [0.001, 10],
    breathMinLength: [0, 60],
    breathDbThreshold: [-200, 0],
    breathCentroidThreshold: [0, HIGHEST_RATE_HZ / 2],
  } satisfies Partial<Record<keyof Settings, [number, number]>>;
  for (const [name, [least, most]] of Object.entries(ranges)) {
    const value = settings[name as keyof typeof ranges];
    if (value >= least && value <= most) continue;
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    throw new InputError(`--${flag} must be from ${least} to ${most}, got ${value}.`);
  }
  if (settings.estimateMidi && settings.languageDef === undefined) {
    throw new InputError('--estimate-midi needs --language-def, which groups phonemes into notes.');
  }
}
