import { execFileSync, spawnSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { autocorrelationPitch } from '@rima/acoustics';
import { readAudio, writeWav } from '@rima/media';
import { mean } from '@rima/signal';
import { analyze, melCepstralDistortion, synthesize } from '@rima/vocoder';
import { beforeAll, describe, expect, it } from 'vitest';
import { dataPath, hasData } from '../support/data.js';
import { scratchFolder } from '../support/scratch.js';

const path = await scratchFolder();
const hasPraat = spawnSync('praat', ['--version']).status === 0;

/** The distortion in dB of pyworld 0.3.5's resynthesis (Harvest, CheapTrick, D4C), measured as below. */
const SONGS = [
  ['pjs/audio/pjs010.flac', 1.85],
  ['nit/audio/nitech_jp_song070_f001_004.flac', 2.37],
] as const;

/** Padded so that frame i lies at i · 5 ms. */
async function praatPitch(samples: ArrayLike<number>, sampleRate: number) {
  const [hop, padding] = [sampleRate / 200, sampleRate / 40];
  const padded = new Float32Array(Math.ceil(samples.length / hop) * hop + 2 * padding + 1);
  padded.set(samples, padding);
  await writeWav(path('sound.wav'), { sampleRate, channels: [padded] });
  await writeFile(
    path('pitch.praat'),
    `Read from file: "sound.wav"
    To Pitch (ac): 0.005, 60, 15, "no", 0.03, 0.45, 0.01, 0.35, 0.14, 1100
    writeInfo: ""
    hz# = List values in all frames: "Hertz"
    appendInfo: hz#`,
  );
  const text = execFileSync('praat', ['--run', '--no-pref-files', path('pitch.praat')], {
    encoding: 'utf8',
  });
  return text
    .trim()
    .split(/\s+/)
    .map((hz) => Number(hz) || 0);
}

function compare(truth: number[], found: ArrayLike<number>) {
  const errors = truth.flatMap((hz, i) =>
    hz && found[i] ? Math.abs(1200 * Math.log2(found[i] / hz)) : [],
  );
  return { cents: mean(errors), kept: errors.length / truth.filter(Boolean).length };
}

describe.skipIf(!hasData).each(SONGS)('analysis and synthesis of %s', (song, pyworldDb) => {
  let sound: Float32Array, rate: number, features: ReturnType<typeof analyze>, again: Float64Array;
  beforeAll(async () => {
    const audio = await readAudio(dataPath('singing', song));
    [sound, rate] = [audio.channels[0]!, audio.sampleRate];
    features = analyze(sound, rate);
    again = synthesize(features).subarray(0, sound.length);
  });

  it("comes within 1 dB of pyworld's distortion", () => {
    const { f0, mgc } = features;
    const voiced = (frames: readonly Float64Array[]) => frames.filter((_, i) => f0[i]);
    const distortion = melCepstralDistortion(voiced(mgc), voiced(analyze(again, rate, { f0 }).mgc));
    expect(distortion).toBeLessThan(pyworldDb + 1);
  });

  it.skipIf(!hasPraat)('keeps F0 within 10 cents, as Praat hears it', async () => {
    const truth = await praatPitch(sound, rate);
    const { cents, kept } = compare(truth, await praatPitch(again, rate));
    expect(cents).toBeLessThan(10);
    expect(kept).toBeGreaterThan(0.97);
  });

  it.skipIf(!hasPraat)("has Praat's pitch by the autocorrelation method", async () => {
    const settings = { stepSeconds: 0.005, floorHz: 60, ceilingHz: 1100, voicing: 0.45 };
    const { cents, kept } = compare(
      await praatPitch(sound, rate),
      autocorrelationPitch(sound, rate, settings),
    );
    expect(cents).toBeLessThan(0.5);
    expect(kept).toBeGreaterThan(0.998);
  });
});
