import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { InputError, PROVIDERS, type Provider, type Size } from '@rima/contracts';
import { InferenceThread } from './thread.js';

export const SHIPPED_MODEL = fileURLToPath(new URL('../../model/glottis.onnx', import.meta.url));
/** One thread prepares the frames for all, and cannot keep more than these busy. */
const USUAL_MOST_THREADS = 4;
const INTERFACE =
  'It must take float32 grey frames (frames × 1 × height × width, from 0 to 1) of any size ' +
  'that divides by 16, and give probabilities of the same shape.';

export interface ModelInfo {
  readonly name: string;
  readonly sha256: string;
  readonly provider: string;
}

export interface Network {
  readonly model: ModelInfo;
  /** The version of ONNX Runtime. */
  readonly runtime: string;
  /** Probabilities for pictures of one size that lie end to end. It takes their buffer. */
  run(pictures: Float32Array<ArrayBuffer>, size: Size): Promise<Float32Array>;
  close(): Promise<void>;
}

export interface NetworkOptions {
  /** An ONNX file, in place of the shipped one. */
  readonly model?: string;
  readonly threads?: number;
  /** One of PROVIDERS. Without it, RIMA_PROVIDER, or else `auto`. */
  readonly provider?: string;
  /** Hears of a fall back to the CPU. Without it, standard error does, once for the process. */
  readonly log?: (line: string) => void;
}

const logged = new Set<string>();

function logOnce(line: string): void {
  if (!logged.has(line)) console.error(line);
  logged.add(line);
}

function requireProvider(name: string): Provider {
  const provider = PROVIDERS.find((known) => known === name.toLowerCase());
  if (provider) return provider;
  throw new InputError(`The provider must be one of ${PROVIDERS.join(', ')}, got "${name}".`);
}

/**
 * A batch is always computed by a single thread, so results do not depend on how many there are.
 */
export async function loadNetwork(options: NetworkOptions = {}): Promise<Network> {
  const { model, log = logOnce } = options;
  const wanted = requireProvider(options.provider ?? (process.env.RIMA_PROVIDER || 'auto'));
  const bytes = await readFile(model ?? SHIPPED_MODEL).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(
      `The model file cannot be read (${error.code}): ${model ?? SHIPPED_MODEL}`,
    );
  });
  // The native library reads this as it loads, and sees only what the main thread sets.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  const count = options.threads ?? Math.min(USUAL_MOST_THREADS, availableParallelism());
  const threads = Array.from(
    { length: count },
    (_, i) =>
      new InferenceThread({
        model: bytes,
        provider: i === 0 ? wanted : 'cpu',
        order: PROVIDERS,
        isForeign: Boolean(model),
      }),
  );
  const close = async (some = threads): Promise<void> =>
    void (await Promise.all(some.map((thread) => thread.close())));
  const [first] = await Promise.all(threads.map(({ started }) => started)).catch(
    async (error: Error) => {
      await close();
      if (!model) throw error;
      throw new InputError(
        `${model} is not a glottis model in ONNX (${error.message.split('\n')[0]}). ${INTERFACE}`,
      );
    },
  );
  const { provider, runtime, refusals } = first!;
  if (provider !== 'cpu') await close(threads.splice(1));
  let isUnannounced = provider === 'cpu' && refusals.length > 0;
  return {
    model: {
      name: model ? 'custom' : 'rima-glottis',
      sha256: createHash('sha256').update(bytes).digest('hex'),
      provider,
    },
    runtime,
    run(pictures, size) {
      if (isUnannounced)
        log(`No GPU is in use (${refusals.join('; ')}). The network runs on the CPU.`);
      isUnannounced = false;
      return threads
        .reduce((idlest, thread) => (thread.backlog < idlest.backlog ? thread : idlest))
        .run(pictures, size);
    },
    close: () => close(),
  };
}

/** Loads the network while `use` does what it can without it, and closes it afterwards. */
export async function withNetwork<Value>(
  options: NetworkOptions,
  use: (network: Promise<Network>) => Promise<Value>,
): Promise<Value> {
  const loading = loadNetwork(options);
  const loaded = loading.catch(() => null);
  try {
    return await use(loading);
  } finally {
    await (await loaded)?.close();
  }
}
