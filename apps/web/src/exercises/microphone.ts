import type { TakeDescription } from '@rima/contracts';

const PROCESSING = ['echoCancellation', 'noiseSuppression', 'autoGainControl'] as const;
const SAMPLE_RATE = 48_000;
const LEVEL_BLOCKS = 16;
const SILENT_MS = 5000;

const REFUSALS: Record<string, string> = {
  NotAllowedError: 'The browser may not use the microphone. Allow it, beside the address bar.',
  NotFoundError: 'No microphone is connected.',
  OverconstrainedError: 'The chosen microphone is no longer connected.',
  NotReadableError: 'The microphone cannot be opened. Another program may be using it.',
};

export type MicrophoneFacts = Pick<TakeDescription, 'microphone' | 'processing'>;

export interface Captured {
  readonly samples: Float32Array;
  readonly sampleRate: number;
}

export interface Capture {
  readonly context: AudioContext;
  readonly facts: MicrophoneFacts;
  /** The context's time at the first sample. */
  readonly startedAt: number;
  /** Comes at `stop`, after the time that was asked for, or when the microphone is unplugged. */
  readonly done: Promise<Captured>;
  /** Of the last moment, from 0 to 1. */
  peak(): number;
  stop(): void;
}

type Block = { channels: Float32Array[]; seconds: number };

function open(deviceId: string): Promise<MediaStream> {
  if (!navigator.mediaDevices)
    throw new Error('A browser records only on pages from https:// or localhost. Send a WAV file.');
  const audio = {
    ...Object.fromEntries(PROCESSING.map((name) => [name, false])),
    ...(deviceId && { deviceId: { exact: deviceId } }),
  };
  return navigator.mediaDevices.getUserMedia({ audio }).catch((error: Error) => {
    throw new Error(REFUSALS[error.name] ?? `The microphone cannot be opened: ${error.message}`);
  });
}

export const powerOf = (samples: Float32Array): number =>
  samples.reduce((total, sample) => total + sample * sample, 0) / samples.length;

/** An interface has its microphone on one input, and a mix of both would halve it. */
function strongestChannel(blocks: readonly Block[]): Float32Array {
  const { length } = blocks[0]!.channels[0]!;
  return blocks[0]!.channels
    .map((_, channel) => {
      const samples = new Float32Array(blocks.length * length);
      blocks.forEach(({ channels }, i) => samples.set(channels[channel] ?? [], i * length));
      return samples;
    })
    .reduce((best, each) => (powerOf(each) > powerOf(best) ? each : best));
}

/** Records the samples as the device gives them. Resolves once the first have come. */
export async function capture(deviceId: string, mostSeconds: number): Promise<Capture> {
  const stream = await open(deviceId);
  const track = stream.getAudioTracks()[0]!;
  const settings = track.getSettings();
  // Long buffers ride out a busy computer.
  const context = new AudioContext({ sampleRate: SAMPLE_RATE, latencyHint: 'playback' });
  const close = (): void => {
    track.stop();
    void context.close();
  };
  try {
    await context.audioWorklet.addModule(new URL('./capture.worklet.js', import.meta.url));
    const node = new AudioWorkletNode(context, 'capture');
    context.createMediaStreamSource(stream).connect(node).connect(context.destination);
    const blocks: Block[] = [];
    let stop!: () => void;
    const stopped = new Promise<void>((resolve) => (stop = resolve));
    track.onended = stop;
    await new Promise<void>((resolve, reject) => {
      setTimeout(() => reject(new Error('The microphone sends nothing.')), SILENT_MS);
      node.port.onmessage = ({ data }: MessageEvent<Block>) => {
        blocks.push(data);
        resolve();
        if (data.seconds - blocks[0]!.seconds >= mostSeconds) stop();
      };
    });
    return {
      context,
      facts: {
        microphone: track.label.slice(0, 200) || undefined,
        processing: PROCESSING.filter((name) => settings[name] !== false),
      },
      startedAt: blocks[0]!.seconds,
      done: stopped.then(() => {
        node.port.onmessage = null;
        close();
        return { samples: strongestChannel(blocks), sampleRate: SAMPLE_RATE };
      }),
      peak: () =>
        Math.max(
          ...blocks
            .slice(-LEVEL_BLOCKS)
            .flatMap(({ channels }) => channels.map((each) => Math.max(...each.map(Math.abs)))),
        ),
      stop,
    };
  } catch (error) {
    close();
    throw error;
  }
}
