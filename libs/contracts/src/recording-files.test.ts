import { expect, it } from 'vitest';
import { pictureSeries, recordingsAmong } from './index.js';

const numbered = (pattern: string, count = 20) =>
  Array.from({ length: count }, (_, i) => pattern.replace('#', String(i + 1)));

it('gives each video its companions, in any letter case', () => {
  const names = ['a.MP4', 'A.wav', 'a.mp3', 'a.meta', 'b.mraw', 'b.CIHX', 'notes.txt', '._a.mp4'];
  expect(recordingsAmong(names)).toEqual([
    {
      kind: 'video',
      path: 'a.MP4',
      audio: 'A.wav',
      sidecar: 'a.meta',
      files: ['a.MP4', 'A.wav', 'a.meta'],
    },
    { kind: 'video', path: 'b.mraw', sidecar: 'b.CIHX', files: ['b.mraw', 'b.CIHX'] },
  ]);
});

it("takes OpenHSV's two videos for one recording, and measures the lossless one", () => {
  expect(recordingsAmong(['t.mp4', 't_lossless.mp4', 't.wav'])).toMatchObject([
    { path: 't_lossless.mp4', audio: 't.wav', files: ['t.mp4', 't_lossless.mp4', 't.wav'] },
  ]);
});

it.each([
  [['x/a.cih'], 'x/a.mraw'],
  [['a.mraw'], 'a.cihx'],
  [['a.wav', 'a.meta'], 'a.mp4'],
  [['a.cih', 'a.avi'], undefined],
])('names what %j lacks', (names, missing) => {
  expect(recordingsAmong(names).map((found) => found.missing)).toEqual([missing]);
});

it('knows sound alone, and a few stacks', () => {
  const found = recordingsAmong(['take10.tif', 'take9.tif', 'vowel.flac', 'other/take9.wav']);
  expect(found.map(({ kind, path }) => `${kind} ${path}`)).toEqual([
    'audio other/take9.wav',
    'video take9.tif',
    'video take10.tif',
    'audio vowel.flac',
  ]);
});

it('makes one recording of a folder of numbered pictures', () => {
  const pictures = numbered('Take 1/f#.tif');
  const names = [...pictures, ...numbered('Take 1/f#_seg.png'), 'Take 1/f.cih', 'take 1.wav'];
  expect(recordingsAmong(names)).toEqual([
    {
      kind: 'pictures',
      path: 'Take 1',
      audio: 'take 1.wav',
      sidecar: 'Take 1/f.cih',
      files: [...pictures, 'take 1.wav', 'Take 1/f.cih'],
    },
  ]);
  expect(recordingsAmong([...numbered('#.png'), 'voice.wav'])).toMatchObject([
    { path: '.', audio: 'voice.wav' },
  ]);
});

it.each([
  [['f-9.png', 'f-10.png', 'f-11.png']],
  [['f-2.tif', 'f-1.tif', 'f0.tif', 'f1.tif']],
  [['C001H001S0001000009.bmp', 'C001H001S0001000010.bmp']],
])('puts %j in order', (names) => {
  const series = pictureSeries([...names].reverse());
  expect(series.map((pictures) => pictures.map(({ name }) => name))).toEqual([names]);
});
