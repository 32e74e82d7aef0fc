import {
  findReference,
  measureVoice,
  openhsvSync,
  openhsvVoice,
  voiceChannel,
  type VoicePlots,
} from '@rima/acoustics';
import {
  ACOUSTIC_PARAMETERS,
  InputError,
  OPENHSV_ACOUSTIC_PARAMETERS,
  withheld,
  type Finding,
  type FrameRange,
  type Result,
} from '@rima/contracts';
import type { AudioFile } from '@rima/media';
import { synchronise, type VideoTiming } from './sync.js';

export interface SoundPart {
  readonly parameters: Result['parameters'];
  readonly findings: Finding[];
  readonly audio?: Result['audio'];
  /** With the second of the file at which their times start. */
  readonly plots?: VoicePlots & { readonly offsetSeconds: number };
}

export interface SoundOptions {
  /** Counted from 0. Without it, the channel with the strongest voice. */
  readonly channel?: number;
  readonly openhsv?: boolean;
}

const CHANGED_BY_LOSS = /jitter|shimmer|\.(ap[fq]|hnr|cpp)/i;

export function withoutSound(reason: string, { openhsv }: SoundOptions): SoundPart {
  const entries = [...ACOUSTIC_PARAMETERS, ...(openhsv ? OPENHSV_ACOUSTIC_PARAMETERS : [])];
  return { parameters: withheld(entries, reason), findings: [] };
}

export function requireChannel({ channels }: AudioFile, channel: number | undefined): void {
  if (channel === undefined || channels[channel]) return;
  const has = channels.length === 1 ? 'only channel 0' : `channels 0 to ${channels.length - 1}`;
  throw new InputError(`The audio has no channel ${channel}: it has ${has}.`);
}

function chooseChannel(
  { channels, sampleRate }: AudioFile,
  reference: number | null,
  wanted: number | undefined,
): number {
  if (wanted === reference) {
    throw new InputError(
      `Channel ${wanted} holds the camera's frame pulses, not a voice. Channels count from 0.`,
    );
  }
  return wanted ?? voiceChannel(channels, sampleRate, reference);
}

function lossyFindings({ lossless, codec }: AudioFile): Finding[] {
  if (lossless) return [];
  return [
    {
      code: 'audio-lossy',
      severity: 'review',
      message: `The audio is compressed with loss (${codec}), which changes jitter, shimmer and HNR.`,
      advice: 'Use the original WAV or FLAC.',
    },
  ];
}

/** Puts the warning beside each value that compression changes. */
function withCaveats(part: SoundPart, { lossless }: AudioFile): SoundPart {
  if (lossless) return part;
  const entries = Object.entries(part.parameters).map(([id, measurement]) => {
    const isChanged = measurement.value !== null && CHANGED_BY_LOSS.test(id);
    return [id, isChanged ? { ...measurement, caveat: 'Lossy audio' } : measurement] as const;
  });
  return { ...part, parameters: Object.fromEntries(entries) };
}

/** Measures the samples from `start` up to `end` of one channel. Times count from the file's start. */
function measureStretch(
  file: AudioFile,
  channels: Pick<NonNullable<Result['audio']>, 'channel' | 'referenceChannel' | 'firstFrameSample'>,
  { start, end }: FrameRange,
): SoundPart {
  const { sampleRate } = file;
  const samples = file.channels[channels.channel]!.subarray(start, end);
  const { parameters, findings, measured, plots } = measureVoice(samples, sampleRate);
  const offsetSeconds = start / sampleRate;
  return {
    parameters,
    findings: [...findings, ...lossyFindings(file)],
    audio: {
      sampleRate,
      ...channels,
      startSeconds: offsetSeconds + (measured?.startSeconds ?? 0),
      endSeconds: offsetSeconds + (measured?.endSeconds ?? samples.length / sampleRate),
    },
    plots: { ...plots, offsetSeconds },
  };
}

function withOpenhsv(part: SoundPart, samples: Float32Array, sampleRate: number): SoundPart {
  return { ...part, parameters: { ...part.parameters, ...openhsvVoice(samples, sampleRate) } };
}

/** A recording of a voice on its own, or the stretch of it between two times. */
export function measureSound(
  file: AudioFile,
  options: SoundOptions & { readonly seconds?: { readonly start: number; readonly end: number } },
): SoundPart {
  const { channels, sampleRate } = file;
  requireChannel(file, options.channel);
  const duration = channels[0]!.length / sampleRate;
  const { start: from, end: to } = options.seconds ?? { start: 0, end: Infinity };
  if (
    options.seconds &&
    !(from >= 0 && from < Math.min(to, duration) && (to === Infinity || to <= duration))
  ) {
    throw new InputError(
      `The stretch ${from}:${to} s does not lie within the audio's ${Number(duration.toFixed(3))} s.`,
    );
  }
  const referenceChannel = findReference(channels, sampleRate, null)?.channel ?? null;
  const channel = chooseChannel(file, referenceChannel, options.channel);
  const [start, end] = [
    Math.round(from * sampleRate),
    Math.round(Math.min(to, duration) * sampleRate),
  ];
  const part = measureStretch(
    file,
    { channel, referenceChannel, firstFrameSample: null },
    { start, end },
  );
  const samples = channels[channel]!.subarray(start, end);
  return withCaveats(options.openhsv ? withOpenhsv(part, samples, sampleRate) : part, file);
}

function measureDuringFrames(
  file: AudioFile,
  video: VideoTiming,
  frames: FrameRange,
  options: SoundOptions,
): SoundPart {
  const { channels, sampleRate } = file;
  const reference = findReference(channels, sampleRate, video.fps);
  const referenceChannel = reference?.channel ?? null;
  const channel = chooseChannel(file, referenceChannel, options.channel);
  const { sampleOf, findings } = synchronise(reference, video);
  const stretch = sampleOf
    ? { start: sampleOf(frames.start), end: sampleOf(frames.end) }
    : { start: 0, end: channels[channel]!.length };
  const measured = measureStretch(
    file,
    { channel, referenceChannel, firstFrameSample: sampleOf?.(0) ?? null },
    stretch,
  );
  const part = { ...measured, findings: [...measured.findings, ...findings] };
  if (!options.openhsv) return part;

  const before = (video.selection?.startFrame ?? 1) - 1;
  const totalFrames = video.selection?.totalFrames ?? video.frames;
  const numbers = {
    startFrame: before + frames.start + 1,
    endFrame: before + frames.end,
    totalFrames,
  };
  const cut = reference && sampleOf && openhsvSync(channels[reference.channel]!, numbers);
  const { start, end } = cut ? { start: cut.startSample, end: cut.endSample } : stretch;
  return withOpenhsv(part, channels[channel]!.subarray(start, end), sampleRate);
}

/** Sound that cannot be measured costs its own parameters, never those of the video. */
export function unmeasurableSound(error: unknown, options: SoundOptions): SoundPart {
  if (!(error instanceof InputError)) throw error;
  const finding: Finding = {
    code: 'audio-unmeasurable',
    severity: 'review',
    message: error.message,
    advice: 'The video was measured without it.',
  };
  return { ...withoutSound(error.message, options), findings: [finding] };
}

/** The sound that was recorded during some of a video's frames. */
export function measureSoundOfVideo(
  file: AudioFile,
  video: VideoTiming,
  frames: FrameRange,
  options: SoundOptions,
): SoundPart {
  try {
    const part = withCaveats(measureDuringFrames(file, video, frames, options), file);
    const findings = part.findings.map((finding): Finding =>
      finding.severity === 'unusable' ? { ...finding, severity: 'review' } : finding,
    );
    return { ...part, findings };
  } catch (error) {
    return unmeasurableSound(error, options);
  }
}
