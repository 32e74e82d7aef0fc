import { execFileSync, spawnSync } from 'node:child_process';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { RESEARCH_NOTICE } from '@rima/contracts';
import { drawClip, drawReport } from '@rima/documents';
import { loadSharp, probeVideo, readFrames } from '@rima/media';
import { writeFilm, writeViewerFiles } from '@rima/pipeline';
import { correlation, mean } from '@rima/signal';
import { beforeAll, describe, expect, it } from 'vitest';
import { analysePhantom, at, withNumber } from './video.fixture.js';

const hasPoppler = !spawnSync('pdftotext', ['-v']).error;
const NO_VISIT = { date: null, sessionId: null, values: {}, warnings: [] };
let phantom, blank;

async function stored(name, settings, options) {
  const analysis = await analysePhantom({ width: 128, height: 128, ...settings }, options);
  await mkdir(at(name));
  await writeFilm(analysis, at(name));
  await writeViewerFiles(analysis, at(name));
  const files = async (file, bytes) =>
    (await readFile(at(name, file))).subarray(bytes?.start, bytes?.end);
  return { ...analysis, files };
}

beforeAll(async () => {
  phantom = await stored(
    'phantom',
    { frames: 280, glottisLength: 70, glottisWidth: 20, leftAmplitude: 0.3, tiltDegrees: 90 },
    { orientation: 'posterior-right', frames: { start: 10, end: 280 }, spoil: withNumber },
  );
  const spoil = (frame) => ({ ...frame, data: frame.data.map((_, i) => 60 + (i % 129)) });
  blank = await stored('blank', { frames: 20, width: 129, height: 65 }, { spoil, fps: undefined });
});

describe.skipIf(!hasPoppler)('the PDF (needs poppler-utils)', () => {
  const poppler = (tool, ...args) => execFileSync(tool, args, { maxBuffer: 1e8 });

  /** Its text, once it is known to be one A4 page that ends with the notice. */
  async function textOf({ name = 'Test', ...changes }, { result, files } = phantom) {
    const subject = {
      site: 'Test clinic',
      patient: { name, birthDate: '1961-02-03', sex: 'female', recordNumber: 'T-1' },
      session: { date: '2025-03-04', task: 'sustained-high', diagnoses: ['polyp'] },
      analysis: { id: 'test-id', madeAt: new Date(0) },
      result,
      previous: NO_VISIT,
      ...changes,
    };
    await writeFile(at('page.pdf'), await drawReport(subject, files));
    expect(String(poppler('pdfinfo', at('page.pdf')))).toMatch(/Pages: +1\n[^]*\(A4\)/);
    const text = String(poppler('pdftotext', '-layout', at('page.pdf'), '-'))
      .replace(/\s+/g, ' ')
      .trim();
    expect(text.slice(-RESEARCH_NOTICE.length)).toBe(RESEARCH_NOTICE);
    return text;
  }

  it('has the patient, the values with their change, and the provenance', async () => {
    const parameters = {
      ...phantom.result.parameters,
      'gaw.jitterPercent': { value: 1.5, sd: 0.25 },
    };
    const change = { difference: -0.75, noiseLimit: 0.5, exceedsNoise: true };
    const values = { 'gaw.jitterPercent': { value: 2.25, change } };
    const text = await textOf({
      result: { ...phantom.result, parameters },
      previous: { date: '2024-01-31', values, warnings: ['The test differs.'] },
    });
    for (const part of [
      'Born 3 Feb 1961 · Female · Record T-1',
      'Session of 4 Mar 2025 · Sustained vowel, high · Polyp',
      '31 Jan 2024 Change',
      'Jitter, % 1.50 ± 0.250 2.25 −0.750 Beyond ±0.500',
      'The test differs.',
      'The recording has no audio.',
      'Frames 10–279 of 128×128 pixels at 4000 frames a second',
      `video ${phantom.result.provenance.inputs[0].sha256.slice(0, 12)}`,
    ])
      expect(text).toContain(part);
  });

  it('shows the wider right fold beside each mark of the right, though the video lies on its side', async () => {
    await textOf({});
    const boxes = String(poppler('pdftotext', '-bbox', at('page.pdf'), '-'));
    const places = (word) =>
      [
        ...boxes.matchAll(
          new RegExp(`xMin="(.+)" yMin="(.+)" xMax="(.+)" yMax="(.+)">${word}<`, 'g'),
        ),
      ].map(([, left, top, right, bottom]) => ({
        x: +left + +right,
        y: Math.round(+top + +bottom),
      }));
    const png = poppler('pdftoppm', '-r', '144', '-png', at('page.pdf'));
    const { data, info } = await loadSharp()(png)
      .greyscale()
      .raw()
      .toBuffer({ resolveWithObject: true });
    const level = (y, from, to) =>
      mean(data.subarray(y * info.width + Math.round(from), y * info.width + Math.round(to)));

    const [left, right] = [places('L')[2], places('R')[2]];
    const [middle, row] = [(left.x + right.x) / 2, left.y + 80];
    expect(right.x).toBeLessThan(left.x);
    expect(level(row, middle - 16, middle - 10)).toBeLessThan(
      level(row, middle + 10, middle + 16) - 40,
    );

    const [[leftEdge, leftGrey], [rightEdge, rightGrey]] = [places('Left'), places('Right')];
    expect(level(rightEdge.y, 200, 1100)).toBeGreaterThan(2 * level(leftEdge.y, 200, 1100));
    const toward = (one, other) => Math.round(0.75 * one.y + 0.25 * other.y);
    expect(level(toward(rightGrey, leftGrey), 200, 1100)).toBeLessThan(
      level(toward(leftGrey, rightGrey), 200, 1100) - 20,
    );
  });

  it.each([
    ['Łęśćż-Șțăîâ Őűðþß Ħġċŋŧ İığ Ģķļņ Ďťřů Ǥǯ Ŵỳ Griffiths', null],
    ['Δοκιμή Ϊΰώς Ἀθῆναι, Тестов Ґєїў Љџћ Ѓќѕ Әғқңөұһ Ӑӗҫӳ', null],
    ['ტესტი ჭყჯჰ, Թեստ Ձևյան', null],
    ['Zoe\u0308 S\u0326te\u0301fan Тесто\u0438\u0306', 'Zoë Ștéfan Тестой'],
    ['ᲢᲔᲡᲢᲘ (a\\b) <i>\n\tTest\u202e', 'ტესტი (a\\b) <i> Test'],
    ['Test 声', 'Test [U+58F0]'],
  ])('prints the name %j', async (name, printed) => {
    const text = await textOf({ name }, { ...phantom, files: null });
    expect(text).toContain(`Test clinic ${printed ?? name} Born`);
    expect(text.includes('cannot print')).toBe(name.includes('声'));
  });

  it('holds the longest name whole, and counts the findings that do not fit', async () => {
    const finding = { severity: 'review', message: 'A test finding. '.repeat(12), advice: 'Test.' };
    const quality = { status: 'review', findings: Array(30).fill(finding) };
    const text = await textOf({
      name: `${'W'.repeat(200)}, ${'Ж'.repeat(200)}`,
      site: 'Test '.repeat(40),
      result: { ...phantom.result, quality },
      previous: { ...NO_VISIT, warnings: Array(40).fill('A test warning of some length.') },
    });
    expect(text.replaceAll(' ', '')).toContain(`${'W'.repeat(200)},${'Ж'.repeat(200)}`);
    const [shown, more] = [
      text.match(/Review A test/g)!.length,
      /And (\d+) more findings/.exec(text)![1],
    ];
    expect(shown + Number(more)).toBe(30);
  });

  it('says why an unusable recording has no values', async () => {
    const text = await textOf({}, blank);
    expect(text).toMatch(
      /Unusable.*No glottis was found.*Frame 0.*Not measured: Fundamental frequency;/,
    );
    expect(text).not.toMatch(/Phonovibrogram|NaN|undefined|null/);
  });
});

describe('the clip', () => {
  async function clipOf({ result, files }, options) {
    await writeFile(at('clip.mp4'), await drawClip(result, files, { speed: 15, ...options }));
    const video = await probeVideo(at('clip.mp4'));
    const frames = [];
    for await (const { data } of readFrames(video)) frames.push(data);
    return { video, frames };
  }

  it('has each frame once, under its own outline', async () => {
    // These frames lie in two files of outlines.
    const frames = { start: 252, end: 268 };
    const drawn = await clipOf(phantom, { frames, outline: true, speed: 120 });
    const plain = await clipOf(phantom, { frames, outline: false });
    expect(drawn.video).toMatchObject({
      frames: 16,
      fps: 120,
      width: 768,
      codec: 'h264',
      limitedLuma: true,
    });
    const numberOf = (data) =>
      Array.from(
        { length: 11 },
        (_, bit) => Number(data[24 * 768 + 48 * bit + 24] > 130) << bit,
      ).reduce((a, b) => a + b);
    expect(drawn.frames.map(numberOf)).toEqual(Array.from({ length: 16 }, (_, i) => 252 + i));

    // The right fold is the upper one, and its outline the topmost difference.
    const reach = drawn.frames.map((data, i) => {
      const first = data.findIndex(
        (grey, pixel) => pixel > 768 * 200 && Math.abs(grey - plain.frames[i][pixel]) > 25,
      );
      return 384 - first / 768;
    });
    expect(correlation(reach, phantom.truth.rightPx.slice(252, 268))).toBeGreaterThan(0.97);
  });

  it('marks the sides across the glottis, L on the weaker one', async () => {
    const { frames } = await clipOf(phantom, { frames: { start: 10, end: 11 }, outline: false });
    const whiteAround = (y) =>
      Array.from({ length: 12 }, (_, row) =>
        frames[0].subarray((y - 12 + row) * 768 + 374, (y - 12 + row) * 768 + 394),
      )
        .flatMap((row) => [...row])
        .filter((grey) => grey > 180).length;
    // The upper half of an L is one stroke, and that of an R a loop.
    expect(whiteAround(743)).toBeGreaterThan(8);
    expect(whiteAround(25)).toBeGreaterThan(1.8 * whiteAround(743));
  });

  it('has even sides for a recording of odd ones, without a glottis or a capture rate', async () => {
    const { video } = await clipOf(blank, {
      frames: { start: 0, end: 2 },
      outline: true,
      speed: 1,
    });
    expect(video).toMatchObject({ frames: 2, fps: 1, width: 768, height: 388 + 56 });
  });
});
