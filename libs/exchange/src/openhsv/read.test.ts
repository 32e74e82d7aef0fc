import { existsSync } from 'node:fs';
import { open, readFile, rm, writeFile } from 'node:fs/promises';
import { InputError } from '@rima/contracts';
import { rasterizeMask } from '@rima/segmentation';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dataPath, hasData } from '../../../../test/support/data.js';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { decodeBlosc } from '../hdf5/blosc.js';
import { convertSegmentation, readAudioCopy, readMeta, readParameterTable } from '../index.js';
import { readMasks } from '../result-folder.js';
import { withMaps } from './arrays.js';
import { metaOf, slit, speckle, unpack } from './files.fixture.js';
import { readPickledArrays } from './pickle.js';

const at = await scratchFolder();
const fixture = (name) => unpack(`${name}.segmentation`, at(name));
const same = (a, b) =>
  Buffer.from(a.buffer, a.byteOffset, a.byteLength).equals(Buffer.from(b.buffer));
const saved = async (name, content) => (await writeFile(at(name), content), at(name));
const meta = async (options) => readMeta(await saved('a.meta', JSON.stringify(metaOf(options))));

describe("flammkuchen's files", () => {
  it.each([
    ['0.9.2-255', 255, 64, 32],
    ['0.9.2-256', 256, 64, 32],
    ['0.9.2-256-protocol-4', 256, 64, 32],
    ['1.0.3-256', 256, 64, 32],
    ['0.9.2-large', 520, 512, 512],
    ['1.0.3-large', 520, 512, 512],
  ])('%s gives every value, in the order of the frames', async (name, frames, height, width) => {
    const truth = Array.from({ length: 20 }, (_, n) => slit(n, height, width));
    const found = await withMaps(await fixture(name), (maps) =>
      maps.map((read, n) => {
        const map = read();
        return [map.height, map.width, same(map.data, truth[n % 20])];
      }),
    );
    await rm(at(name));
    expect(found).toEqual(Array(frames).fill([height, width, true]));
  });

  it('give noisy values that span several chunks', async () => {
    const maps = await withMaps(await fixture('0.9.2-speckle'), (all) => all.map((read) => read()));
    expect(maps.map(({ data }, n) => same(data, speckle(n)))).toEqual([true, true]);
  });

  it('give both channels of the sound', async () => {
    const { channels } = await readAudioCopy(await unpack('0.9.2.audio', at('audio')), 80000);
    const ramp = new Float32Array(40000).map((_, i) => (i % 400) / 400);
    expect([
      same(channels[0], ramp),
      same(
        channels[1],
        ramp.map((x) => -x),
      ),
    ]).toEqual([true, true]);
  });
});

describe('masks', () => {
  const video = { width: 96, height: 80, frames: 300 };

  it("lie on the video's frames and pixels, without the padding", async () => {
    const path = await fixture('0.9.2-256');
    const { file, areaPx } = await convertSegmentation(
      path,
      await meta({ frames: 300, analysed: 256 }),
      video,
    );
    const { frames, masks } = await readMasks(await saved('a.rmsk', file));
    expect(frames).toEqual({ start: 44, end: 300 });
    for (const n of [0, 7, 10, 255]) {
      // Of 5 pixels of padding, 2 come before the region.
      const truth = new Uint8Array(96 * 80);
      slit(n, 64, 32).forEach(
        (p, i) => (truth[(8 + (i >> 5)) * 96 + 18 + (i % 32)] = p > 0.5 ? 255 : 0),
      );
      expect(same(rasterizeMask(masks[n], video).data, truth)).toBe(true);
      expect(areaPx[n]).toBe(truth.filter(Boolean).length);
    }
  });

  it('are refused if they may be of the recording before', async () => {
    const path = await fixture('0.9.2-255');
    const fitting = await meta({ frames: 300, analysed: 255 });
    const wider = { ...fitting.analysis, roi: { x: 0, y: 0, width: 40, height: 59 } };
    const convert = (given, frames = 300) => convertSegmentation(path, given, { ...video, frames });
    await expect(convert(await meta({ frames: 300 }))).rejects.toThrow(
      /255 masks, .* 300 analysed/,
    );
    await expect(convert({ ...fitting, analysis: wider })).rejects.toThrow(
      /does not fit the region/,
    );
    await expect(convert({ ...fitting, analysis: undefined })).rejects.toThrow(/does not say/);
    await expect(convert(fitting, 299)).rejects.toThrow(/not of the frames in the video/);
  });
});

describe('a pickle', () => {
  const parse = (bytes) =>
    readPickledArrays(
      { size: bytes.length, read: (start, length) => bytes.subarray(start, start + length) },
      { start: 0, length: bytes.length },
    );

  it('that names anything but an array is refused, and not run', () => {
    const path = at('made by the pickle');
    const text = (word) => `\x8c${String.fromCharCode(word.length)}${word}`;
    const pickle = `\x80\x04${text('os')}${text('mkdir')}\x93${text(path)}\x85R.`;
    expect(() => parse(Buffer.from(pickle, 'latin1'))).toThrow(/names "os.mkdir"/);
    expect(existsSync(path)).toBe(false);
  });

  it('of any instructions gives arrays or a clear error', () => {
    const words = [
      ...'N()]tRbae.\x85\x86\x87\x88\x94',
      'K\x02',
      'h\x00',
      'h\x01',
      'C\x04abcd',
      '\x8c\x02f4',
    ];
    const names = [
      'cnumpy\ndtype\n',
      'cnumpy.core.numeric\n_frombuffer\n',
      '\x96\xff\xff\xff\xff\xff\xff\xff\xff',
    ];
    const programs = fc.array(fc.constantFrom(...words, ...names), { maxLength: 30, size: 'max' });
    fc.assert(
      fc.property(programs, (program) => {
        try {
          expect(parse(Buffer.from(`]${program.join('')}.`, 'latin1'))).toBeInstanceOf(Array);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 8, numRuns: 2000 },
    );
  });
});

describe('a cut or altered file', () => {
  const TABLE = 'parameter,mean,std\nJitter%,1.5,\nSpeed Quotient,1.25,0.5\n';
  const firstMaps = (path) => withMaps(path, (maps) => maps.slice(0, 3).map((read) => read()));
  const readers = {
    'a group': [() => fixture('0.9.2-speckle'), firstMaps],
    'a long group': [() => fixture('1.0.3-256'), firstMaps],
    'a pickle': [() => fixture('0.9.2-256'), firstMaps],
    'an old pickle': [() => fixture('0.9.2-256-protocol-4'), firstMaps],
    sound: [() => unpack('0.9.2.audio', at('audio')), (path) => readAudioCopy(path, 80000)],
    '.meta': [() => saved('b.meta', JSON.stringify(metaOf({ frames: 9 }))), readMeta],
    'a table': [() => saved('b.csv', TABLE), readParameterTable],
  };

  it.each(Object.keys(readers))('with %s is read or refused in words', async (kind) => {
    const [make, read] = readers[kind];
    const path = await make();
    const whole = await readFile(path);
    // The structure is in the bytes that are not zero, near the start and after each record's tag.
    const tags = [...whole.toString('latin1').matchAll(/TREE|HEAP|SNOD|GCOL|numpy/g)].slice(0, 12);
    const places = [...Array(7000).keys()]
      .filter((i) => whole[i] || whole[i - 1] || whole[i - 3])
      .concat(tags.flatMap(({ index }) => Array.from({ length: 80 }, (_, i) => index + i)))
      .filter((i) => i < whole.length);
    const change = fc.tuple(
      fc.constantFrom(...places),
      fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 255)),
    );
    const file = await open(path, 'r+');
    let refused = 0;
    const tried = (error) => (expect(error).toBeInstanceOf(InputError), refused++);
    await fc.assert(
      fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
        for (const [place, byte] of changes) await file.write(Buffer.of(byte), 0, 1, place);
        await read(path).catch(tried);
        for (const [place] of changes) await file.write(whole, place, 1, place);
      }),
      { seed: 8, numRuns: Number(process.env.RIMA_TEST_RUNS ?? 120), endOnFailure: true },
    );
    expect(refused).toBeGreaterThan(10);
    for (const share of [0.999, 0.9, 0.5, 0.1, 0.001, 0]) {
      await file.truncate(Math.floor(share * whole.length));
      if (kind === 'a table') await read(path).catch(tried);
      else await expect(read(path)).rejects.toThrow(InputError);
    }
    await file.close();
  });

  it('with a Blosc chunk unpacks to its size, or is refused', async () => {
    const whole = await readFile(await fixture('0.9.2-255'));
    const start = whole.indexOf(Buffer.from([2, 1, 1, 4, 0, 0, 1, 0]));
    const chunk = whole.subarray(start, start + whole.readUInt32LE(start + 12));
    const map = decodeBlosc(chunk, 65536).subarray(0, 8192);
    expect([...Array(20).keys()].some((n) => same(map, slit(n, 64, 32)))).toBe(true);
    fc.assert(
      fc.property(fc.nat(chunk.length - 1), fc.nat(255), (place, byte) => {
        try {
          expect(decodeBlosc(Buffer.from(chunk).fill(byte, place, place + 1), 65536)).toHaveLength(
            65536,
          );
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 8, numRuns: 400 },
    );
  });
});

it("reads a .meta file past Python's NaN, which stays a name in quotes", async () => {
  const text = JSON.stringify(metaOf({ frames: 9, patient: { last_name: 'NaN' } }));
  const { patient } = await readMeta(await saved('nan.meta', text.replace(':245', ':NaN')));
  expect(patient.familyName).toBe('NaN');
});

describe('a table of parameters', () => {
  it('reads alike after a German Excel, and keeps a value that is missing', async () => {
    const text =
      'Export\r\n\r\nParameter;Mean;Std\r\nJitter%;nan;\r\nHNR;21,5;\r\nAPF;1,125;0,5\r\nSumme;22,625;\r\n';
    const row = { signal: 'audio', origin: 'table', sd: null };
    expect(await readParameterTable(await saved('c.csv', text))).toEqual([
      { ...row, name: 'Jitter%', mean: null },
      { ...row, name: 'HNR', mean: 21.5 },
      { ...row, name: 'APF', mean: 1.125, sd: 0.5 },
    ]);
    expect(await readParameterTable(await saved('d.csv', 'frame,area\n0,1\n'))).toBeNull();
  });

  it.skipIf(!hasData)("of an older OpenHSV's keeps its names and digits", async () => {
    const rows = await readParameterTable(dataPath('openhsv', 'test.csv'));
    expect(rows).toHaveLength(16);
    expect(rows[7]).toMatchObject({
      signal: 'gaw',
      name: 'Opening Quotient',
      mean: 0.9761904761904762,
    });
  });
});
