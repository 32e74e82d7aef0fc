import { describe, expect, it } from 'vitest';
import { melodyToSong, parseLabels } from '../index.js';
import { pitchOf } from '../labels.js';
import { phonemes, tune } from '../songs.fixture.js';

const sung = (lyrics, options?) => {
  const { labels, warnings } = melodyToSong(tune(...lyrics.map((lyric) => [60, lyric])), options);
  return [phonemes(labels.slice(1, -1)), ...warnings];
};

describe('lyrics', () => {
  it.each([
    [['きょー', 'ー', 'はっ', 'ピョン'], 'ky o o h a cl py o N'],
    [['ｶﾞ', 'か\u3099', 'せ－', 'っ'], 'g a g a s e e cl'],

    [
      ['Kyō', '-', 'kitte', 'matcha', "kan'i", 'shimbun'],
      'ky o o k i cl t e m a cl ch a k a N i sh i N b u N',
    ],
    [['do', 're', 'mi', 'fa', 'Sol', 'la,', 'ti'], 'd o r e m i f a s o r a t i'],
    [['mi', '', '+', 'mm', '.k w a'], 'm i i i N k w a'],
  ])('reads %j', (lyrics, expected) => {
    expect(sung(lyrics)).toEqual([expected]);
  });

  it('sings another language wholly on a vowel, and says so', () => {
    expect(sung(['to', 'the', 'sea'])).toEqual([
      'a a a',
      '"the" in note 2 is neither kana nor romaji, so the whole score is sung on "a".',
    ]);
  });

  it('replaces only the kanji of a Japanese song', () => {
    expect(sung(['き', '花'])).toEqual(['k i a', expect.stringContaining('"花" in note 2')]);
  });

  it('sings on a chosen syllable whatever the lyrics', () => {
    expect(sung(['き', 'the', ''], { vowel: 'mo' })).toEqual(['m o m o m o']);
    expect(() => sung(['a'], { vowel: 'xyz' })).toThrow(/vowel must be .* got "xyz"/);
  });
});

describe('melodyToSong', () => {
  it('follows changes of tempo, the lead-in and the transposition', () => {
    const { labels } = melodyToSong(
      {
        tempo: [
          { start: 0, bpm: 60 },
          { start: 1, bpm: 120 },
        ],
        notes: [
          { pitch: 60, start: 0, length: 2 },
          { pitch: 62, start: 3, length: 1 },
        ],
      },
      { leadInSeconds: 0.25, transpose: -3 },
    );
    expect(labels.map(({ end }) => end / 1e7)).toEqual([0.25, 1.75, 2.25, 2.75, 3.25]);
    expect(labels.map(pitchOf)).toEqual([NaN, 57, NaN, 59, NaN]);
  });

  it.each([
    [[], /no notes/],
    [
      [{ pitch: 120, start: 0, length: 1, bar: '7' }],
      /pitch of note 1 \(bar 7\) must be from 24 to 96/,
    ],
    [[{ pitch: NaN, start: 0, length: 1 }], /got NaN/],
    [[{ pitch: 60, start: 0, length: 0 }], /length of note 1/],
    [[0, 0.5].map((start) => ({ pitch: 60, start, length: 1 })), /note 2 starts before/],
    [[{ pitch: 60, start: 0, length: 5000 }], /limit is 900/],
  ])('refuses bad notes %#', (notes, message) => {
    expect(() => melodyToSong({ tempo: 120, notes })).toThrow(message);
  });
});

describe('parseLabels', () => {
  it('reads a file as Windows saves it, and names a bad line', () => {
    const bytes = Buffer.from('\ufeff0\t5 pau \r\n\r\n5  9 a', 'utf16le');
    expect(parseLabels(bytes, 'x.lab')).toEqual([
      { start: 0, end: 5, context: 'pau', place: 'x.lab, line 1' },
      { start: 5, end: 9, context: 'a', place: 'x.lab, line 3' },
    ]);
    expect(() => parseLabels('0 5 a\n0.5 0.7 i', 'x.lab')).toThrow(/x.lab, line 2: .*100 ns/);
  });
});
