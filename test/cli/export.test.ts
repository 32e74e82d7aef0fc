import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { convertSegmentation, exportResult, readAudioCopy, readMeta } from '@rima/exchange';
import { probeVideo, readAudio, readFrames, readPicture } from '@rima/media';
import { writePhantom } from '@rima/phantom';
import { analyzeRecording, writeAnalysis } from '@rima/pipeline';
import { encodeMaskFile } from '@rima/segmentation';
import { beforeAll, describe, expect, it } from 'vitest';
import { rima } from '../support/cli.js';
import { hasPraat, praat, python, pythonHas } from '../support/outside.js';
import { readColumns, scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const [WIDTH, HEIGHT, FIRST, FRAMES] = [121, 111, 20, 256];
let phantom, result, areaPx, stem;

async function framesOf(path) {
  const frames = [];
  for await (const { data } of readFrames(await probeVideo(path))) frames.push(Buffer.from(data));
  return frames;
}
const sum = (values) => values.reduce((a, b) => a + b, 0);
/** Soft masks keep their area when they are laid on the frame's pixels. */
const expectAreas = (areas) => {
  expect(areas).toHaveLength(FRAMES);
  areas.forEach((area, i) =>
    expect(Math.abs(area - areaPx[i])).toBeLessThan(0.5 + 0.005 * areaPx[i]),
  );
};

beforeAll(async () => {
  phantom = await writePhantom(at('in'), {
    ...{
      frames: FIRST + FRAMES,
      width: WIDTH,
      height: HEIGHT,
      fps: 2000,
      f0: 170,
      jitterPercent: 1,
    },
    ...{ glottisLength: 64, glottisWidth: 14, lossless: true },
  });
  const { video, audio } = phantom;
  const frames = { start: FIRST, end: Infinity };
  const analysis = await analyzeRecording({ video, audio, frames, openhsv: true });
  await writeAnalysis(analysis, at('result'));
  result = analysis.result;
  areaPx = (await readColumns(at('result', 'gaw.csv'))).area_px;
});

describe('cycles', () => {
  it.skipIf(!hasPraat)(
    "give Praat Rima's pitch, jitter and open quotient, in line with the sound",
    async () => {
      for (const format of ['textgrid', 'pointprocess'])
        await exportResult(format, at('result'), at());
      const [jitter, period, cycles, open, first, peaks, sound] = praat(
        at('check.praat'),
        `Read from file: "cycles.PointProcess"
      jitter = Get jitter (local): 0, 0, 0.0001, 0.02, 1.3
      period = Get mean period: 0, 0, 0.0001, 0.02, 1.3
      grid = Read from file: "cycles.TextGrid"
      cycles = Count intervals where: 1, "is not equal to", ""
      open = Get total duration of intervals where: 2, "is equal to", "open"
      first = Get start time of interval: 1, 2
      peaks = Get number of points: 3
      Read from file: "in/phantom.wav"
      plusObject: grid
      Extract non-empty intervals: 1, "yes"
      sounds = numberOfSelected ("Sound")
      writeInfoLine: jitter, newline$, period, newline$, cycles, newline$, open, newline$, first, newline$, peaks, newline$, sounds`,
      ).map(Number);
      const value = (id) => result.parameters[`gaw.${id}`].value;
      const table = await readColumns(at('result', 'cycles.csv'));
      expect(100 * jitter).toBeCloseTo(value('jitterPercent'), 2);
      expect(1 / period).toBeCloseTo(value('f0'), 1);
      expect([cycles, peaks, sound]).toEqual(Array(3).fill(table.cycle.length));
      expect(open / (cycles * period)).toBeCloseTo(value('openQuotient'), 2);
      const { firstFrameSample, sampleRate } = result.audio;
      expect(firstFrameSample).toBeGreaterThan(0);
      expect(first).toBeCloseTo(firstFrameSample / sampleRate + table.opening_frame[0] / 2000, 8);
    },
  );
});

describe('masks', () => {
  it("in the BAGLS layout lie on the video's own frames", async () => {
    const command = [
      'export',
      'bagls',
      at('result'),
      '--video',
      phantom.video,
      '--frames',
      '30:42',
      '--out',
      at('bagls'),
    ];
    expect((await rima(...command)).status).toBe(0);
    expect(readdirSync(at('bagls'))).toHaveLength(36);
    const frames = await framesOf(phantom.video);
    for (let frame = 30; frame < 42; frame++) {
      expect(frames[frame].equals((await readPicture(at('bagls', `${frame}.png`))).data)).toBe(
        true,
      );
      const { data } = await readPicture(at('bagls', `${frame}_seg.png`));
      expect(Math.abs(sum(data) / 255 - phantom.truth.areaPx[frame])).toBeLessThan(60);
    }
    expect(JSON.parse(readFileSync(at('bagls', '30.meta'), 'utf8'))).toMatchObject({
      'Sampling rate (Hz)': 2000,
      'Video resolution (px, HxW)': [HEIGHT, WIDTH],
    });
    await expect(exportResult('bagls', at('result'), at('bagls'))).rejects.toThrow(
      /holds numbered pictures/,
    );
  });

  const READ = `import h5py, json, sys
f = h5py.File(sys.argv[1]); m = f["masks"]
print(json.dumps({"shape": m.shape, "filter": m.compression, "fps": f.attrs.get("fps"), "frame": f["frame"][:].tolist(),
  "seen": f["in_view"][:].tolist(), "areas": [int(a.sum()) / 255 for a in m], "last": m[-1, 500:502, 300:302].tolist()}))`;

  it.skipIf(!pythonHas('h5py'))('as HDF5 give h5py the area of each frame', async () => {
    await exportResult('hdf5', at('result'), at());
    const found = python(READ, at('masks.h5'));
    expect(found).toMatchObject({ shape: [FRAMES, HEIGHT, WIDTH], filter: 'gzip', fps: 2000 });
    expect(found.frame[0]).toBe(FIRST);
    expectAreas(found.areas);
  });

  it.skipIf(!pythonHas('h5py'))('as HDF5 may hold over 130 million values', async () => {
    const dot = (n) => ({
      width: 2,
      height: 1,
      data: Uint8Array.of(255, n % 256),
      toFrame: [1, 0, 0, 1, 300, 501],
    });
    const masks = Array.from({ length: 520 }, (_, n) => (n === 1 ? null : dot(n)));
    writeFileSync(
      at('large.rmsk'),
      encodeMaskFile(masks, { firstFrame: 0, width: 512, height: 512 }),
    );
    await exportResult('hdf5', at('large.rmsk'), at());
    const { shape, last, seen } = python(READ, at('masks.h5'));
    expect([shape, last, seen.slice(0, 3)]).toEqual([
      [520, 512, 512],
      [
        [0, 0],
        [255, 7],
      ],
      [1, 0, 1],
    ]);
  });
});

describe("OpenHSV's layout", () => {
  const files = () => ['--video', phantom.video, '--audio', phantom.audio, '--out', at('openhsv')];
  const who = [
    '--patient',
    'Müller/../x, Test',
    '--birth-date',
    '1980-02-03',
    '--date',
    '2024-05-06',
  ];

  beforeAll(async () => {
    const { status, stderr } = await rima('export', 'openhsv', at('result'), ...files(), ...who);
    expect(status, stderr).toBe(0);
    stem = at('openhsv', '20240506_Müller_.._x', '20240506_000000_Müller_.._x_Test');
  });

  it('keeps every pixel and sample, and reads back', async () => {
    const lossless = await framesOf(`${stem}_lossless.mp4`);
    expect(Buffer.concat(lossless).equals(Buffer.concat(await framesOf(phantom.video)))).toBe(true);
    const video = await probeVideo(`${stem}.mp4`);
    expect(video).toMatchObject({ frames: FIRST + FRAMES, fps: 10 });
    const bytesOf = ({ channels }) =>
      Buffer.concat(channels.map(({ buffer }) => Buffer.from(buffer)));
    const sound = bytesOf(await readAudio(phantom.audio));
    expect(sound.equals(bytesOf(await readAudio(`${stem}.wav`)))).toBe(true);
    expect(sound.equals(bytesOf(await readAudioCopy(`${stem}.audio`, 1)))).toBe(true);
    const meta = await readMeta(`${stem}.meta`);
    expect(meta.patient).toMatchObject({ familyName: 'Müller/../x', birthDate: '03.02.1980' });
    expect(meta.analysis).toMatchObject({ first: FIRST + 1, last: FIRST + FRAMES });
    const converted = await convertSegmentation(`${stem}.segmentation`, meta, video);
    converted.areaPx.forEach((area, i) => expect(Math.abs(area - areaPx[i])).toBeLessThan(40));
  });

  it("has tables by OpenHSV's definitions", () => {
    for (const signal of ['gaw', 'audio']) {
      const { value } = result.parameters[`openhsv.${signal}.jitterPercent`];
      expect(readFileSync(`${stem}_${signal}.csv`, 'utf8')).toContain(`\nJitter%,${value},\n`);
    }
  });

  it.skipIf(!pythonHas('flammkuchen'))('loads in flammkuchen', () => {
    const found = python(
      `import flammkuchen as fl, json, sys
maps, audio = fl.load(sys.argv[1] + ".segmentation")["segmentation"], fl.load(sys.argv[1] + ".audio")["audio"]
print(json.dumps({"kind": [type(maps).__name__, str(maps[0].dtype), audio.shape[1]], "rest": [n % 32 for n in maps[0].shape], "areas": [float(m.sum()) for m in maps]}))`,
      stem,
    );
    expect(found).toMatchObject({ kind: ['list', 'float32', 2], rest: [0, 0] });
    expectAreas(found.areas);
  });

  it('replaces no recording, and takes no other video', async () => {
    const options = {
      ...phantom,
      subject: { familyName: 'Müller/../x', givenName: 'Test', recordedAt: '2024-05-06' },
    };
    await expect(exportResult('openhsv', at('result'), at('openhsv'), options)).rejects.toThrow(
      /already/,
    );
    const other = await rima(
      'export',
      'openhsv',
      at('result'),
      ...files(),
      '--video',
      `${stem}.mp4`,
    );
    expect([other.status, other.stderr]).toEqual([
      2,
      expect.stringMatching(/not made from this video/),
    ]);
  });
});
