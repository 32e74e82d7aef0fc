import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import proto from 'onnx-proto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch.js';
import * as singing from '../index.js';
import { centsFrom, tune } from '../songs.fixture.js';
import { SHIPPED_VOICE } from './design.js';

const { onnx } = proto;
const scratch = await scratchFolder();
const song = singing.melodyToSong(tune([57, 'a']));
let count = 0;

/** A model that gives `input` × weights + bias. */
function linear(input, rows, columns, weightAt, biasAt: (column: number) => number = () => 0) {
  const tensor = (name, dims, length, valueAt) => ({
    ...{ name, dims, dataType: 1 },
    floatData: Array.from({ length }, (_, i) => valueAt(i)),
  });
  const port = (name) => ({ name, type: { tensorType: { elemType: 1 } } });
  return onnx.ModelProto.encode({
    irVersion: 8,
    opsetImport: [{ version: 17 }],
    graph: {
      name: 'linear',
      node: [{ opType: 'Gemm', input: [input, 'w', 'b'], output: ['out'] }],
      initializer: [
        tensor('w', [rows, columns], rows * columns, (i) =>
          weightAt(Math.floor(i / columns), i % columns),
        ),
        tensor('b', [columns], columns, biasAt),
      ],
      input: [port(input)],
      output: [port('out')],
    },
  }).finish();
}

const standard = (length, mean, scale) => ({
  mean: Array(length).fill(mean),
  scale: Array(length).fill(scale),
});

/** The shipped voice, after `change` has altered its settings and statistics and named new files. */
async function changed(change) {
  const folder = scratch(`voice ${count++}`);
  await cp(SHIPPED_VOICE, folder, { recursive: true });
  const paths = ['voice.json', 'statistics.json'].map((name) => join(folder, name));
  const values = await Promise.all(
    paths.map(async (path) => JSON.parse(await readFile(path, 'utf8'))),
  );
  const files = change(...values) ?? {};
  await Promise.all(paths.map((path, i) => writeFile(path, JSON.stringify(values[i]))));
  for (const [name, bytes] of Object.entries(files)) {
    await (bytes ? writeFile(join(folder, name), bytes) : rm(join(folder, name)));
  }
  const voice = await singing.loadVoice(folder);
  onTestFinished(() => voice.close());
  return voice;
}

async function streamsOf(voice, options?) {
  const timed = await singing.predictTiming(voice, song.labels);
  return singing.postprocessAcoustic(
    voice,
    timed,
    await singing.predictAcoustic(voice, timed),
    options,
  );
}

describe('a voice', () => {
  it('sings through its own neural vocoder, and refuses another by name', async () => {
    const voice = await changed((settings, statistics) => {
      settings.vocoder = 'usfgan';
      statistics.vocoder = standard(65, 1, 2);
      return { 'vocoder.onnx': linear('features', 65, 120, (row) => Number(row === 60)) };
    });
    const streams = await streamsOf(voice);
    const sound = await singing.predictWaveform(voice, streams, { vocoder: 'auto' });
    expect(sound.length).toBe(36_000);
    expect(sound[18_000]).toBeCloseTo((Math.log(220) - 1) / 2, 2);
    await expect(singing.singSong(voice, song, { vocoder: 'pwg' })).rejects.toThrow(
      'The voice "PJS" has no pwg vocoder. It has world and usfgan.',
    );
  });

  it('may give mel spectra, absolute pitch and vibrato', async () => {
    const outputs = [...Array(80).fill(-5), Math.log(220), 1, 50, 5];
    const voice = await changed((settings, statistics) => {
      const sizes = { mel: 80, lf0: 1, vuv: 1, vibrato: 2 };
      settings.acoustic = {
        streams: Object.entries(sizes).map(([name, size]) => ({ name, size })),
      };
      settings.vocoder = 'pwg';
      const { acoustic } = statistics;
      for (const list of [acoustic.inputMin, acoustic.inputScale]) list.splice(-6);
      Object.assign(acoustic, { outputMean: outputs, outputScale: outputs.map(() => 1) });
      Object.assign(statistics, { globalVariance: Array(80).fill(1), vocoder: standard(82, 0, 1) });
      return {
        'acoustic.onnx': linear('features', acoustic.inputMin.length, 84, () => 0),
        'vocoder.onnx': linear('f0', 1, 120, () => 1),
      };
    });
    const f0 = await singing.predictWaveform(voice, await streamsOf(voice), { vocoder: 'pwg' });
    expect([130, 150].map((frame) => centsFrom(57, f0[120 * frame]))).toEqual([
      expect.closeTo(50, 1),
      expect.closeTo(-50, 1),
    ]);
    await expect(singing.singSong(voice, song)).rejects.toThrow(
      'has no world vocoder. It has pwg.',
    );
    await expect(singing.phraseFeatures(voice, song)).rejects.toThrow('need mgc and bap');
  });

  it('may bring a learned post-filter', async () => {
    const voice = await changed((_, statistics) => {
      statistics.postfilter = standard(60, 1, 2);
      return {
        'postfilter.onnx': linear(
          'features',
          60,
          60,
          (i, j) => Number(i === j),
          () => 0.25,
        ),
      };
    });
    const [plain, filtered] = [
      await streamsOf(voice),
      await streamsOf(voice, { postFilter: 'nnsvs' }),
    ];
    expect(filtered.spectrum[150][5] - plain.spectrum[150][5]).toBeCloseTo(0.5, 4);
  });

  it('keeps its lags within their range, and its durations above 0', async () => {
    const voice = await changed((_, { timelag, duration }) => {
      timelag.outputMean = duration.outputMean = [-1e5];
    });
    expect(await singing.predictTimelag(voice, song.labels)).toEqual([-2e6, -1e6, -2e6]);
    expect((await singing.predictDuration(voice, song.labels)).mean).toEqual([1, 1, 1]);
  });

  it.each([
    [(settings) => void (settings.version = 2), /voice.json: version: this Rima reads version 1/],
    [(settings) => void settings.acoustic.streams.pop(), /the streams must be/],
    [
      (_, statistics) => void statistics.duration.inputMin.pop(),
      /statistics.json: the inputs of duration/,
    ],
    [
      (settings) => void (settings.phonemes.voiced = []),
      /label 2: the voice "PJS" has no phoneme "a"/,
    ],
    [() => ({ 'duration.onnx': null }), /does not exist: .*duration.onnx/],
    [() => ({ 'acoustic.onnx': 'not a model' }), /acoustic.onnx cannot be run/],
    [
      () => ({ 'duration.onnx': linear('x', 1, 1, () => 0) }),
      /its input "x" is not one of features/,
    ],
  ])('is refused with the cause when it is faulty %#', async (change, message) => {
    await expect(changed(change).then(streamsOf)).rejects.toThrow(message);
  });
});
