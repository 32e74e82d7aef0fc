import { writeFile } from 'node:fs/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { ridgePeaks } from './breaths/ridges.js';
import { isSung, lengthOf, TICKS, ticksOf } from './labels.js';
import { groupPhonemes, readLanguage } from './language.js';
import { continuousF0, noteOf } from './notes.js';
import { parseLabels, readLabels, withinAudio } from './read-labels.js';
import { cutSegments } from './segments.js';

const path = await scratchFolder();

/** "pau:2 a" is a pause of 2 s and a vowel of 1 s. */
function labelsOf(text: string) {
  let end = 0;
  return text.split(' ').map((word, i) => {
    const [phoneme, seconds = 1] = word.split(':');
    return { start: end, end: (end += ticksOf(Number(seconds))), phoneme: phoneme!, line: i + 1 };
  });
}

describe('label files', () => {
  const clean = '0 10000000 pau\n10000000 20000000 ä\n';

  it.each([
    ['CRLF and a byte-order mark', `\uFEFF${clean.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
    ['a decomposed accent', clean.normalize('NFD')],
    ['tabs and no last newline', clean.replaceAll(' ', '\t').trim()],
    ['blank lines and a comment', `${clean}\n \n# take 2\n`],
    ['decimals, and a boundary rounded twice', '0.0 1e7 pau\n9999999 20000000.0 ä'],
  ])('read the same with %s', async (_, content) => {
    await writeFile(path('a.lab'), content);
    expect(await readLabels(path('a.lab'))).toEqual(labelsOf('pau ä'));
  });

  it.each([
    ['0 10000000 pau\n\n9000000 20000000 a', /^x.lab, line 3: "a" .* overlaps "pau" on line 1/],
    ['0 10000000 pau\n11000000 20000000 a', /^x.lab, line 2: .* gap/],
    ['0 10000000 pau\n10000000 5000000 a', /^x.lab, line 2: .* before it starts/],
    ['0 10000000 pau,', /^x.lab, line 1: .* separator/],
    ['0 10000000', /^x.lab, line 1: expected/],
    ['-5 10000000 a', /^x.lab, line 1: expected/],
    ['0 1.5 pau\n1.5 2.25 a', /^x.lab, line 2: .* not in seconds/],
    ['0 10000000 \uFFFD', /^x.lab, line 1: .* UTF-8/],
    ['0 10000000 p@xx^xx-pau+k=a_xx/A:xx', /^x.lab, line 1: .* full-context/],
    ['\n', /^x.lab holds no labels/],
  ])('refuse %j', (text, message) => {
    expect(() => parseLabels(text, 'x.lab')).toThrow(message);
  });

  it('may outrun their audio only in a last pause, and only on request', () => {
    const labels = labelsOf('pau a pau');
    expect(withinAudio(labels, 'x.lab', 2.999 * TICKS)).toEqual(labels);
    expect(() => withinAudio(labels, 'x.lab', 2.5 * TICKS)).toThrow(/line 3.*--trim-final-pause/);
    expect(withinAudio(labels, 'x.lab', 2.5 * TICKS, true)).toEqual(labelsOf('pau a pau:0.5'));
    expect(() => withinAudio(labels, 'x.lab', 1.5 * TICKS, true)).toThrow(/line 2: "a" .* outruns/);
  });
});

describe('cutSegments', () => {
  it.each([
    ['a pau b br c sil d', 15, 0, ['pau:1 b:1 br:1 c:1 sil:1']],
    ['pau:5 a:2 pau:0.5', 4, 0, ['pau:1.5 a:2 pau:0.5']],
    ['pau:0.5 a:2 pau:5', 4, 0, ['pau:0.5 a:2 pau:1.5']],
    ['pau:5 a:2 pau:3', 4, 0, ['pau:1 a:2 pau:1']],
    ['pau a:4 pau', 4, 0, ['a:4']],
    ['pau a:20.05 pau', 15, 0, ['pau:0.025 a:20.05 pau:0.025']],
    ['pau a:8.9 pau', 4, 1, ['pau:0.05 a:8.9 pau:0.05']],
    ['pau a pau b pau c pau', 15, 1, ['pau:1 a:1 pau:1 b:1 pau:1', 'pau:1 c:1 pau:1']],
    ['pau a pau b:3 pau', 4, 9, ['pau:1 a:1 pau:1', 'pau:0.5 b:3 pau:0.5']],
  ])('cuts "%s" to %d s with %d pauses inside', (text, maxLength, maxSilences, expected) => {
    const segments = cutSegments(labelsOf(text), {
      maxLength,
      maxSilences,
      maxLengthRelaxationFactor: 0.1,
    });
    expect(
      segments.map(({ labels }) =>
        labels.map((label) => `${label.phoneme}:${lengthOf([label]) / TICKS}`).join(' '),
      ),
    ).toEqual(expected);
  });

  it('keeps every sung label between the outer pauses, once', () => {
    const word = fc.tuple(fc.constantFrom('pau', 'a', 'k', 'br'), fc.integer({ min: 1, max: 30 }));
    const property = fc.property(
      fc.array(word),
      fc.integer({ min: 1, max: 9 }),
      fc.nat(4),
      (words, maxLength, maxSilences) => {
        const labels = labelsOf(
          ['pau', ...words.map(([name, n]) => `${name}:${n / 10}`), 'pau'].join(' '),
        );
        const segments = cutSegments(labels, {
          maxLength,
          maxSilences,
          maxLengthRelaxationFactor: 0.3,
        });
        expect(segments.flatMap((segment) => segment.labels.filter(isSung))).toEqual(
          labels.filter(isSung),
        );
        for (const { labels, relaxed } of segments)
          expect(lengthOf(labels) > maxLength * TICKS).toBe(relaxed);
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

describe('language definitions', () => {
  async function read(content: string) {
    await writeFile(path('language.json'), content);
    return readLanguage(path('language.json'), (text) => expect.fail(text));
  }

  it.each([
    ['{"w":["k","g"],"y":true}', 'SP k w a b w a SP', [2, 4, 1, 1]],
    ['["y"]', 'SP y a y a k y a br y a SP', [2, 2, 2, 2, 1, 2, 1]],
    ['["y"]', 'y a', [1, 1]],
    ['{"y":false}', 'SP k y a constructor a', [3, 2, 1]],
  ])('with liquids %s group "%s"', async (liquids, text, sizes) => {
    const language = await read(`\uFEFF{"vowels":["a","i"],"liquids":${liquids}}`);
    expect(groupPhonemes(labelsOf(text), language).map((group) => group.length)).toEqual(sizes);
  });

  it.each([
    ['{\n"vowels":["a"],\n}', /line 3: .* not JSON/],
    ['{"Vowels":["a"]}', /"vowels" must be/],
    ['{"vowels":["a"],"liquids":{"w":"k"}}', /"liquids" must be/],
    ['{"vowels":["a"],"liquid":["w"]}', /"liquid" is ignored/],
  ])('name the fault in %j', (content, message) => expect(read(content)).rejects.toThrow(message));
});

describe('notes', () => {
  const hz = (...midi: number[]) => Float64Array.from(midi, (n) => n && 440 * 2 ** ((n - 69) / 12));

  it.each([
    ['a', hz(51.1, 51.16, 0, 60), 'D#3+13'],
    ['a', hz(53, 51.76, 0, 0), 'E3-24'],
    ['a', hz(69, 0, 0, 0, 60, 60), 'A4+0'],
    ['a', hz(0, 0, 0, 0, 60), 'rest'],
    ['pau:0.5 k:0.5', hz(60, 60, 60, 60), 'rest'],
  ])('names "%s" (%#)', (text, f0, name) => {
    expect(noteOf(labelsOf(text), f0, TICKS / 4, true)).toBe(name);
  });

  it('fills gaps in log frequency, and holds the ends', () => {
    expect([...continuousF0(Float64Array.of(0, 100, 0, 400, 0))]).toEqual([
      100, 100, 200, 400, 400,
    ]);
  });
});

it('finds the peaks that find_peaks_cwt of SciPy finds', () => {
  const levels = new Float64Array(120).map((_, i) => 4 * Math.sin(i / 7) + Math.sin(i * i) - 50);
  expect(ridgePeaks(levels, 6, 9)).toEqual([19, 22, 56, 95, 98]);
  expect(
    ridgePeaks(
      levels.map((level) => -level),
      1,
      9,
    ),
  ).toEqual([4, 33, 77, 116]);
});
