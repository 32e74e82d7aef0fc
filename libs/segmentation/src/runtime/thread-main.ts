// ONNX Runtime blocks the thread that calls it, so each session has a thread of its own.
import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import type { Size } from '@rima/contracts';
import { env, InferenceSession, listSupportedBackends, Tensor } from 'onnxruntime-node';
import type { Reply, Request, Start, Started } from './messages.js';
import { chooseProvider, type Session } from './providers.js';

const TRIAL = { width: 48, height: 32, frames: 2 };
const TRIAL_PIXELS = TRIAL.width * TRIAL.height * TRIAL.frames;

interface Runner extends Session {
  run(pictures: Float32Array, size: Size): Promise<Float32Array<ArrayBuffer>>;
}

const port = parentPort!;
const start = workerData as Start;

async function open(provider: string): Promise<Runner> {
  const session = await InferenceSession.create(start.model, {
    executionProviders: [provider],
    intraOpNumThreads: 1,
    logSeverityLevel: 4,
    // DirectML does not support memory patterns.
    enableMemPattern: provider !== 'dml',
  });
  const [input, output] = [session.inputNames[0]!, session.outputNames[0]!];
  const run: Runner['run'] = async (pictures, { width, height }) => {
    const shape = [pictures.length / width / height, 1, height, width];
    const result = await session.run({ [input]: new Tensor('float32', pictures, shape) });
    return result[output]!.data as Float32Array<ArrayBuffer>;
  };
  // A dark, upright slit on bright tissue.
  const slit = (_: unknown, i: number): number =>
    Math.abs((i % TRIAL.width) - 24) < 3 ? 0.1 : 0.6 + (i % 7) / 70;
  return {
    run,
    trial: () => run(Float32Array.from({ length: TRIAL_PIXELS }, slit), TRIAL),
    release: () => session.release(),
  };
}

async function requireInterface(runner: Runner): Promise<void> {
  const output = await runner.trial();
  const fits = output instanceof Float32Array && output.length === TRIAL_PIXELS;
  if (!fits || !output.every((p) => p >= 0 && p <= 1.0001))
    throw new Error('its output has another shape or range');
}

function reply(message: Reply<Started>): void {
  port.postMessage(message);
}

try {
  env.logLevel = 'fatal';
  const supported = listSupportedBackends().map(({ name }) => name);
  const listed = start.order.filter((name) => supported.includes(name));
  const { provider, session, refusals } = await chooseProvider(start.provider, listed, open);
  try {
    if (start.isForeign) await requireInterface(session);
    reply({ value: { provider, refusals, runtime: env.versions.node ?? 'unknown' } });
    for await (const [request] of on(port, 'message') as AsyncIterable<[Request]>) {
      if (!request) break;
      // The runtime's own buffer cannot be handed over, so the result goes back in the one that came.
      request.pictures.set(await session.run(request.pictures, request));
      port.postMessage({ value: request.pictures } satisfies Reply<Float32Array>, [
        request.pictures.buffer,
      ]);
    }
  } finally {
    await session.release();
  }
} catch (error) {
  reply({ error: (error as Error).message });
}
port.close();
