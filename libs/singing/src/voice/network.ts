import { InputError } from '@rima/contracts';
import type { InferenceSession, Tensor } from 'onnxruntime-node';
import { readInput } from '../files.js';
import type { Rows } from '../numbers.js';

export interface Matrix {
  readonly values: Float32Array;
  readonly width: number;
}

/** An ONNX model whose inputs and outputs are float32, each rows × columns. */
export interface Network {
  readonly path: string;
  /** Of the inputs, it is given those that it names. Its outputs come back flat, in its order. */
  run(inputs: Readonly<Record<string, () => Matrix>>): Promise<Float32Array[]>;
  close(): Promise<void>;
}

export function toMatrix(rows: Rows, scale: (value: number, index: number) => number): Matrix {
  const width = rows[0]!.length;
  const values = new Float32Array(rows.length * width);
  rows.forEach((row, i) => {
    for (let j = 0; j < width; j++) values[i * width + j] = scale(row[j]!, j);
  });
  return { values, width };
}

export async function loadNetwork(path: string, provider: string): Promise<Network> {
  const bytes = await readInput(path, 'voice');
  // The native library reads this as it loads.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  const runtime = await import('onnxruntime-node');
  const fail = (error: Error): never => {
    throw new InputError(`${path} cannot be run: ${error.message.split('\n')[0]}`);
  };
  const session: InferenceSession = await runtime.InferenceSession.create(bytes, {
    executionProviders: [provider],
    intraOpNumThreads: 1,
    logSeverityLevel: 4,
  }).catch(fail);
  return {
    path,
    async run(inputs) {
      const feeds: Record<string, Tensor> = {};
      for (const name of session.inputNames) {
        if (!Object.hasOwn(inputs, name)) {
          fail(new Error(`its input "${name}" is not one of ${Object.keys(inputs).join(', ')}.`));
        }
        const { values, width } = inputs[name]!();
        feeds[name] = new runtime.Tensor('float32', values, [values.length / width, width]);
      }
      const outputs = await session.run(feeds).catch(fail);
      return session.outputNames.map((name) => {
        const { data } = outputs[name]!;
        if (data instanceof Float32Array && data.every(Number.isFinite)) return data;
        return fail(new Error(`its output "${name}" is not all finite float32.`));
      });
    },
    close: () => session.release(),
  };
}
