import { mkdir, readFile } from 'node:fs/promises';
import { loadSharp, readAudio, writeWav } from '@rima/media';
import { createPhantom } from '@rima/phantom';
import { writeFilm, writeViewerFiles } from '@rima/pipeline';
import { correlation, mean, median } from '@rima/signal';
import { beforeAll, describe, expect, it } from 'vitest';
import { analysePhantom, at, withNumber } from './video.fixture.js';

const SMALL = { width: 127, height: 129, glottisLength: 70, glottisWidth: 18 };

async function viewOf(name, analysis, audio?) {
  await mkdir(at(name));
  await writeViewerFiles(analysis, at(name), audio);
  const read = (file) => readFile(at(name, file));
  return { read, view: JSON.parse(String(await read('view.json'))) };
}

const indexOfMost = (values) => values.indexOf(Math.max(...values));
const peakOf = ({ first, step, values }) => first + step * indexOfMost(values);

it.each([
  ['posterior-top', 0],
  ['posterior-right', 90],
  ['posterior-bottom', 180],
  ['posterior-left', 270],
])('shows a weaker left fold on the left, with the orientation %s', async (orientation, turn) => {
  const frames = 90;
  const analysis = await analysePhantom(
    { ...SMALL, frames, tiltDegrees: turn + 10, leftAmplitude: 0.4, gap: 0 },
    { orientation },
  );
  const { view, read } = await viewOf(orientation, analysis);
  const widest = indexOfMost(analysis.truth.areaPx);

  const { rows, mostPx } = view.phonovibrogram;
  const distances = await read('phonovibrogram.bin');
  expect(distances).toHaveLength(rows * frames);
  const column = distances.subarray(widest * rows, (widest + 1) * rows);
  const [left, right] = [column.subarray(0, rows / 2), column.subarray(rows / 2)].map(
    (fold) => (Math.max(...fold) * mostPx) / 255,
  );
  expect(Math.abs(left - 0.4 * 9)).toBeLessThan(1.2);
  expect(Math.abs(right - 9)).toBeLessThan(1.2);

  const { lines, samples, halfWidthPx } = view.kymogram;
  const greys = await read('kymogram.bin');
  expect(greys).toHaveLength(lines * frames * samples);
  const rowOf = (frame) =>
    greys.subarray(((lines / 2) * frames + frame) * samples).subarray(0, samples);
  const half = (Math.min(...rowOf(widest)) + median(rowOf(widest))) / 2;
  const darkPx = (row) => (row.filter((grey) => grey < half).length * 2 * halfWidthPx) / samples;
  expect(Math.abs(darkPx(rowOf(widest).subarray(0, samples / 2)) - 0.4 * 9)).toBeLessThan(1.5);
  expect(Math.abs(darkPx(rowOf(widest).subarray(samples / 2)) - 9)).toBeLessThan(1.5);
  const widths = analysis.truth.areaPx.map((_, frame) => darkPx(rowOf(frame)));
  expect(correlation(widths, analysis.truth.areaPx)).toBeGreaterThan(0.97);
});

describe('of a range of frames with sound, measured in a part of it', () => {
  const settings = { ...SMALL, frames: 1150, f0: 200, jitterPercent: 0, shimmerPercent: 0 };
  const [frames, steady] = [
    { start: 60, end: 1130 },
    { start: 200, end: 850 },
  ];
  const [PAUSE_FRAME, CLICK_FRAME, TONE_HZ] = [880, 1100, 3600];
  let analysis, view, read;

  beforeAll(async () => {
    const phantom = createPhantom(settings);
    const { sampleRate, channels } = phantom.audio();
    const voice = channels[1].map(
      (value, i) => 0.1 * value + 0.004 * Math.sin((2 * Math.PI * TONE_HZ * i) / sampleRate),
    );
    voice.fill(0, (0.5 + PAUSE_FRAME / 4000) * sampleRate);
    voice.fill(
      0.9,
      (0.5 + CLICK_FRAME / 4000) * sampleRate,
      (0.5 + CLICK_FRAME / 4000) * sampleRate + 3,
    );
    // A sound card whose clock is 0.4 % off would put the click four frames late.
    const audio = at('voice.wav');
    await writeWav(audio, { sampleRate: 0.996 * sampleRate, channels: [channels[0], voice] });
    analysis = await analysePhantom(settings, { audio, frames, steady, spoil: withNumber });
    ({ view, read } = await viewOf('sound', analysis, audio));
  });

  it('has each frame in the film under its own number', async () => {
    await writeFilm(analysis, at('sound'));
    const { sizes, ...film } = JSON.parse(String(await read('frames.json')));
    expect(film).toEqual({ width: 127, height: 129, firstFrame: 60 });
    expect(sizes).toHaveLength(1070);
    let rest = await read('frames.bin');
    for (const [i, size] of sizes.entries()) {
      const picture = rest.subarray(0, size);
      rest = rest.subarray(size);
      if (i % 23 > 0 && i < 1069) continue;
      const grey = await loadSharp()(picture).greyscale().raw().toBuffer();
      const bits = Array.from(
        { length: 11 },
        (_, bit) => Number(grey[4 * 127 + 8 * bit + 4] > 130) << bit,
      );
      expect(bits.reduce((a, b) => a + b)).toBe(60 + i);
    }
  });

  it('has the midline and the box where the glottis is, in the last file too', async () => {
    const [x0, y0, x1, y1] = JSON.parse(String(await read('outlines-4.json')))[69].midline;
    const { posterior, anterior } = analysis.truth.midlines[1129];
    expect(Math.max(Math.abs(x0 - posterior.x), Math.abs(x1 - anterior.x))).toBeLessThan(1);
    expect(Math.max(Math.abs(y0 - posterior.y), Math.abs(y1 - anterior.y))).toBeLessThan(6);
    const { x, y, width, height } = view.glottisBox;
    const errors = [x - (posterior.x - 9), width - 18, y - posterior.y, height - 70];
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(6);
    expect(view.doubtfulFrames).toEqual([]);
  });

  it('has a kymogram in step with the truth to its last frame', async () => {
    const { lines, samples } = view.kymogram;
    const line = (await read('kymogram.bin')).subarray((lines / 2) * 1070 * samples);
    const truth = analysis.truth.areaPx.slice(60, 1130);
    const greys = truth.map((_, i) => mean(line.subarray(i * samples, (i + 1) * samples)));
    expect(correlation(greys, truth)).toBeLessThan(-0.98);
    expect(correlation(greys.slice(1000), truth.slice(1000))).toBeLessThan(-0.98);
  });

  it('has every cycle, also outside the measured stretch', () => {
    const { cycles } = view;
    expect(cycles[0][0]).toBeLessThan(40);
    expect(cycles.at(-1)[0]).toBeGreaterThan(1070 - 60);
    const opens = analysis.truth.areaPx.findIndex(
      (area, i, all) => i > 60 && area > 0 && all[i - 1] === 0,
    );
    for (const [i, [start, period]] of cycles.entries()) {
      expect(period).toBeCloseTo(20, 0);
      expect(start - cycles[0][0]).toBeCloseTo(20 * i, 0);
    }
    expect(Math.abs(((cycles[0][0] + 60 - opens + 0.5 + 30) % 20) - 10)).toBeLessThan(1.2);
  });

  it("has the area's F0 as the peak of its spectrum and its cepstrum", () => {
    expect(Math.abs(peakOf(view.spectra.spectrum) - 200)).toBeLessThanOrEqual(
      view.spectra.spectrum.step / 2,
    );
    expect(peakOf(view.spectra.cepstrum)).toBeCloseTo(5, 1);
  });

  it('has a click at its frame, though the clocks differ', async () => {
    const { isSynchronised, startSeconds, sampleRate, samples } = view.sound;
    const bytes = await read('sound.bin');
    const values = Array.from({ length: samples }, (_, i) => bytes.readInt16LE(2 * i));
    expect([isSynchronised, bytes.length, Math.max(...values)]).toEqual([true, 2 * samples, 32767]);
    expect((startSeconds + indexOfMost(values) / sampleRate) * 4000).toBeCloseTo(CLICK_FRAME, 0);
    expect((startSeconds + samples / sampleRate) * 4000).toBeCloseTo(1130, 0);
  });

  it('has a tone in its row of the spectrogram, and the click in its column', async () => {
    const { rows, columns, mostHz, firstSeconds, stepSeconds } = view.sound.spectrogram;
    const levels = await read('spectrogram.bin');
    expect(levels).toHaveLength(rows * columns);
    const rowOf = (hz) => Math.round((1 - hz / mostHz) * (rows - 1));
    const high = Array.from(levels.subarray(20 * rows, 20 * rows + rowOf(3200)));
    expect(indexOfMost(high)).toBe(rowOf(0.996 * TONE_HZ));
    const top = Array.from({ length: columns }, (_, i) =>
      mean(levels.subarray(i * rows, i * rows + 20)),
    );
    const clickSeconds = firstSeconds + stepSeconds * indexOfMost(top);
    expect(Math.abs(clickSeconds - CLICK_FRAME / 4000)).toBeLessThan(2 * stepSeconds);
  });

  it("has the voice's F0 beyond the measured stretch, and its spectra", () => {
    const { f0, spectra } = view.sound;
    expect(median(f0.values.filter(Boolean))).toBeCloseTo(0.996 * 200, 0);
    expect(f0.first * 4000).toBeLessThan(steady.start);
    const frameOf = (i) => (f0.first + i * f0.step) * 4000;
    const silent = f0.values.flatMap((hz, i) => (hz === null ? frameOf(i) : []));
    expect(Math.abs(silent[0] - PAUSE_FRAME)).toBeLessThan(60);
    expect(Math.abs(peakOf(spectra.cepstrum) - 5)).toBeLessThan(0.5);
    const harmonic = peakOf(spectra.spectrum) / (0.996 * 200);
    expect(Math.abs(harmonic - Math.round(harmonic))).toBeLessThan(0.05);
  });

  it("shows 20 s of a sound that is not synchronised, on the audio file's times", async () => {
    const voice = new Float32Array(30 * 8000);
    voice[21 * 8000] = 0.5;
    await writeWav(at('long.wav'), { sampleRate: 8000, channels: [voice] });
    const audio = { channel: 0, referenceChannel: null, firstFrameSample: null, startSeconds: 18 };
    const footage = { ...analysis.footage, sides: null };
    const loose = { ...analysis, footage, result: { ...analysis.result, audio } };
    const { view, read } = await viewOf('loose', loose, at('long.wav'));
    expect(view).toMatchObject({ kymogram: null, phonovibrogram: null });
    expect(view.sound).toMatchObject({
      isSynchronised: false,
      startSeconds: 8,
      samples: 20 * 16_000,
    });
    expect((await read('sound.bin')).readInt16LE(2 * 13 * view.sound.sampleRate)).toBe(32767);
    expect((await readAudio(at('loose', 'voice.wav'))).channels[0][13 * 8000]).toBeCloseTo(0.7, 3);
  });
});
