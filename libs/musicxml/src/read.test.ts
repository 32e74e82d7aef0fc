import { InputError } from '@rima/contracts';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { readMusicXml } from './index.js';

const note = (name, duration, lyric = '', more = '') =>
  `<note>${more}${name ? `<pitch><step>${name[0]}</step><alter>${name.includes('#') ? 1 : 0}</alter><octave>${name.at(-1)}</octave></pitch>` : '<rest/>'}
  <duration>${duration}</duration>${lyric
    .split('|')
    .map((text, i) => (text ? `<lyric number="${i + 1}"><text>${text}</text></lyric>` : ''))
    .join('')}</note>`;
const head =
  '<attributes><divisions>6</divisions><key><fifths>-1</fifths></key><time><beats>3</beats><beat-type>4</beat-type></time></attributes>';
const part = (id, bars) =>
  `<part id="${id}">${bars.map((bar, i) => `<measure number="${i + 1}">${i ? '' : head}${bar}</measure>`).join('')}</part>`;
const score = (...parts) =>
  `<?xml version="1.0" encoding="UTF-8"?><score-partwise><part-list><score-part id="0"><part-name>S &amp; A</part-name></score-part></part-list>${parts.map((bars, i) => part(i, bars)).join('')}</score-partwise>`;
const read = (text) => readMusicXml(strToU8(text));
const plain = ({ notes }) => notes.map((n) => [n.start, n.length, n.pitch, n.lyric]);
const lyrics = (bars) =>
  read(score(bars))
    .parts[0].notes.map((n) => n.lyric)
    .join(' ');
const bar = (lyric) => note('C4', 18, lyric);

const SONG = score([
  `<sound tempo="90"/>${note('A4', 6, 'さ')}`,
  note('C#5', 2, '&#x304f;') +
    note('D5', 2) +
    note('', 2) +
    note('E4', 12, 'ら', '<tie type="start"/>'),
  note('E4', 6, '', '<tie type="stop"/>') +
    '<direction><direction-type><metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 40</per-minute></metronome></direction-type></direction>' +
    note('E4', 12, '1'),
]);

describe('readMusicXml', () => {
  it('reads an upbeat, triplets, ties, a melisma and a change of tempo', () => {
    const sheet = read(SONG);
    expect(sheet.parts[0].name).toBe('S & A');
    expect(plain(sheet.parts[0])).toEqual([
      [0, 1, 69, 'さ'],
      [1, expect.closeTo(1 / 3, 9), 73, 'く'],
      [expect.closeTo(4 / 3, 9), expect.closeTo(1 / 3, 9), 74, ''],
      [2, 3, 64, 'ら'],
      [5, 2, 64, '1'],
    ]);
    expect(sheet.tempos).toEqual([
      { start: 0, bpm: 90 },
      { start: 5, bpm: 60 },
    ]);
    expect(sheet.bars[1]).toMatchObject({ start: 1, length: 3, beats: 3, beatType: 4, fifths: -1 });
    expect(sheet.warnings).toEqual([]);
  });

  it('reads the same from .mxl, UTF-16, a byte-order mark and Shift JIS', () => {
    const container =
      '<container><rootfiles><rootfile full-path="b/song.xml"/></rootfiles></container>';
    const shiftJis = SONG.replace('UTF-8', 'Shift_JIS')
      .replace('さ', '\x82\xb3')
      .replace('ら', '\x82\xe7');
    for (const bytes of [
      zipSync({
        'a.xml': strToU8('<other/>'),
        'META-INF/container.xml': strToU8(container),
        'b/song.xml': strToU8(SONG),
      }),
      Buffer.from(`\ufeff${SONG}`, 'utf16le'),
      Buffer.from(`\ufeff\r\n${SONG}`),
      Buffer.from(shiftJis, 'latin1'),
    ]) {
      expect(readMusicXml(bytes)).toEqual(read(SONG));
    }
  });

  it('gives each voice of each part a line, as it sounds, and says what it left out', () => {
    const sheet = read(
      score(
        [
          note('C4', 18, 'a') +
            note('E4', 18, '', '<chord/>') +
            `<backup><duration>12</duration></backup>${note('G3', 6, '', '<voice>2</voice>')}`,
        ],
        [`<attributes><transpose><chromatic>-2</chromatic></transpose></attributes>${bar('')}`],
      ),
    );
    expect(sheet.parts.map(plain)).toEqual([[[0, 3, 64, 'a']], [[1, 1, 55, '']], [[0, 3, 58, '']]]);
    expect(sheet.warnings).toEqual([
      'The lower notes of the chords of "S & A" are left out, first in bar 1.',
      'The score begins without a tempo; 120 a minute is taken.',
    ]);
  });

  it('takes an overfull bar as written, and says so', () => {
    const { parts, warnings } = readMusicXml(strToU8(score([note('C4', 30), note('D4', 6)])));
    expect(parts[0]!.notes.map(({ start }) => start)).toEqual([0, 5]);
    expect(warnings).toContain('Bar 1 is longer than its metre, and is taken as written.');
  });

  it('reads a score that is nested by time', () => {
    const text = `<score-timewise><measure number="1"><part id="a">${head}${bar('x')}</part></measure></score-timewise>`;
    expect(plain(read(text).parts[0])).toEqual([[0, 3, 60, 'x']]);
  });

  it('writes out repeats with their endings and verses', () => {
    const ending = (n, inner) =>
      `<barline><ending number="${n}" type="start"/></barline>${inner}<barline><ending number="${n}" type="stop"/></barline>`;
    const repeat = (direction) => `<barline><repeat direction="${direction}"/></barline>`;
    expect(
      lyrics([
        bar('in'),
        repeat('forward') + bar('a|b'),
        ending(1, bar('one') + repeat('backward')),
        ending(2, bar('two')),
        bar('c') + repeat('backward'),
      ]),
    ).toBe('in a one b two c c');
  });

  it('follows D.C. al Fine and D.S. al Coda', () => {
    const sound = (sign) => `<direction><sound ${sign}/></direction>`;
    expect(lyrics([bar('a') + sound('fine="yes"'), bar('b') + sound('dacapo="yes"')])).toBe(
      'a b a',
    );
    expect(
      lyrics([
        bar('a'),
        sound('segno="s"') + bar('b') + sound('tocoda="c"'),
        bar('c') + sound('dalsegno="s"'),
        sound('coda="c"') + bar('d'),
      ]),
    ).toBe('a b c b d');
  });

  it.each([
    ['', /empty/],
    ['do re mi', /not XML/],
    ['<html></html>', /not MusicXML: it begins with <html>/],
    [SONG.slice(0, -200), /damaged or cut off/],
    [score([note('', 18)]), /no notes/],
    [score([bar('a'), note('H4', 6)]), /In bar 2 of "S & A", a note is named "H"/],
    [score([note('C4', -6)]), /bar 1 .* duration is "-6"/],
    [score([`${bar('')}<barline><repeat direction="backward" times="99999"/></barline>`]), /limit/],
    [zipSync({ 'a.txt': strToU8('x') }), /holds no MusicXML/],
    [zipSync({ 'a.xml': strToU8(SONG) }).subarray(0, 150), /damaged or cut off/],
    [zipSync({ 'a.xml': new Uint8Array(21e6) }, { level: 1 }), /over 20 MB/],
  ])('names the cause of bad input %#', (input, message) => {
    const attempt = () => readMusicXml(typeof input === 'string' ? strToU8(input) : input);
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });
});
