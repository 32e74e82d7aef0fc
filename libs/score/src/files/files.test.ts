import { readdirSync, readFileSync } from 'node:fs';
import { InputError } from '@rima/contracts';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dataPath, hasData } from '../../../../test/support/data.js';
import { inHost } from '../host/host.fixture.js';
import { melodyOf } from '../melody.js';
import { QUARTER as Q } from '../project.js';
import { readScore } from './read-score.js';
import { writeSvp } from './svp.js';

const read = (content: string | Uint8Array) => readScore(Buffer.from(content)).project;

const svp = () => ({
  version: 153,
  future: { deep: [1, null] },
  time: {
    meter: [{ index: 0, numerator: 3, denominator: 4, x: 1 }],
    tempo: [{ position: 0, bpm: 60, x: 2 }],
  },
  library: [
    {
      name: 'Refrain',
      uuid: 'b',
      notes: [{ onset: 0, duration: Q, pitch: 50, lyrics: 'あ' }],
      x: 3,
    },
  ],
  tracks: [
    {
      name: 'Voice',
      mainGroup: {
        uuid: 'a',
        parameters: { pitchDelta: { mode: 'cubic', points: [-Q, 0, Q, 5], x: 4 }, novel: 'kept' },
        notes: [
          {
            onset: 20 * Q,
            duration: Q,
            pitch: 60,
            lyrics: '',
            attributes: { x: 5 },
            takes: { id: 0 },
          },
        ],
      },
      mainRef: { groupID: 'a', systemPitchDelta: { points: [] } },
      groups: [
        {
          groupID: 'b',
          blickOffset: Q,
          pitchOffset: 2,
          blickAbsoluteBegin: 0,
          blickAbsoluteEnd: -1,
        },
        {
          groupID: 'sound',
          blickOffset: 2 * Q,
          isInstrumental: true,
          audio: { filename: 'piano.wav' },
        },
      ],
    },
  ],
  renderConfig: { sampleRate: 44100 },
});

describe('.svp', () => {
  const text = JSON.stringify(svp());

  it('is written back as it was read', () => {
    expect(writeSvp(read(text))).toBe(text);
  });

  it('keeps main-group notes, empty lyrics and unknown keys through a script', async () => {
    const { saved } = await inHost(
      'group.getNote(0).setPitch(61); track.getGroupReference(1).getOnset()',
      { data: read(text) },
    );
    const expected = svp();
    expected.tracks[0]!.mainGroup.notes[0]!.pitch = 61;
    expect(saved).toEqual(expected);
  });

  it.each([
    ['a closing NUL', `${text}\0`],
    ['an older document on either side', `{"version":1}\0${text}\0{"version":2,"tracks":[]}`],
    [
      'a byte-order mark and Windows line ends',
      `\uFEFF${JSON.stringify(svp(), null, 1).replaceAll('\n', '\r\n')}`,
    ],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ])('reads a file with %s', (_, content) => {
    expect(read(content)).toEqual(svp());
  });

  it.each([
    [text.slice(0, 99), 'cut off or is not JSON'],
    [text.replace('"pitch":60', '"pitch":"C4"'), 'at tracks[0].mainGroup.notes[0].pitch'],
    [text.replace(',5]', ']'), 'at tracks[0].mainGroup.parameters.pitchDelta.points'],
    [text.replace('"bpm":60', '"bpm":0'), 'at time.tempo[0].bpm'],
    [text.replace('"uuid":"b"', '"uuid":"c"'), 'its library has no group b'],
    [Buffer.from(text.replace('あ', 'é'), 'latin1'), 'Save it as UTF-8'],
    [`{"tracks":${'['.repeat(200)}${']'.repeat(200)}}`, 'levels deep'],
    ['{"name":"x"}', 'not an .svp project'],
    ['do re mi', 'not a score'],
  ])('names the fault %#', (content, cause) => {
    expect(() => read(content)).toThrow(InputError);
    expect(() => read(content)).toThrow(cause);
  });
});

describe('MIDI', () => {
  const chunk = (tag: string, hex: string) => {
    const body = Buffer.from(hex.replace(/\s/g, ''), 'hex');
    return Buffer.concat([Buffer.from(tag), Buffer.from([0, 0, 0, body.length]), body]);
  };
  // 96 ticks a quarter. In 3/4 at 120 a minute, and at 60 from the second quarter.
  const midi = (lyric: string) =>
    Buffer.concat([
      chunk('MThd', '0001 0002 0060'),
      chunk('MTrk', '00 ff5804 03021808  00 ff5103 07a120  60 ff5103 0f4240  00 ff2f00'),
      chunk('XFIH', '0102'),
      // A name and a lyric; C4, ended by a velocity of 0 in running status; E4 bent up; a drum.
      chunk(
        'MTrk',
        `00 ff0304 416c746f  00 ff050${lyric.length / 2} ${lyric}  00 903c40  60 3c00  00 4040  30 e00060  30 804000  00 992440  10 892400  00 ff2f00`,
      ),
    ]);

  it('gives notes, tempos, the meter and pitch bends', () => {
    const project = read(midi('6c61'));
    const { notes, pitchAt } = melodyOf(project);
    expect(project.tracks.map(({ name }) => name)).toEqual(['Alto']);
    expect(project.time.meter).toEqual([{ index: 0, numerator: 3, denominator: 4 }]);
    expect(notes).toMatchObject([
      { start: 0, end: 0.5, pitch: 60, lyrics: 'la' },
      { start: 0.5, end: 1.5, pitch: 64, lyrics: '-' },
    ]);
    expect([0.9, 1.1].map(pitchAt)).toEqual([64, 65]);
  });

  it.each([
    ['e38182', 'あ'],
    ['82a0', 'あ'],
    ['66fc72', 'für'],
  ])('reads the lyric %s as %s', (hex, lyrics) => {
    expect(melodyOf(read(midi(hex))).notes[0]!.lyrics).toBe(lyrics);
  });

  it('refuses a file that is cut anywhere', () => {
    const whole = midi('6c61');
    for (let length = 4; length < whole.length; length++) {
      expect(() => read(whole.subarray(0, length))).toThrow('cut off');
    }
  });

  it('turns a damaged file into a refusal or a valid project', () => {
    const changed = fc.array(fc.tuple(fc.nat(midi('6c61').length - 1), fc.nat(255)), {
      maxLength: 3,
    });
    const property = fc.property(changed, (changes) => {
      const bytes = midi('6c61');
      for (const [at, value] of changes) bytes[at] = value;
      let project;
      try {
        project = read(bytes);
      } catch (error) {
        return void expect(error).toBeInstanceOf(InputError);
      }
      expect(read(writeSvp(project))).toEqual(project);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe('MusicXML', () => {
  it('keeps an upbeat, a melisma and a quarter tone', () => {
    const note = (step: string, more = '', alter = 0) =>
      `<note><pitch><step>${step}</step><alter>${alter}</alter><octave>4</octave></pitch><duration>1</duration>${more}</note>`;
    const project = read(`<score-partwise><part-list/><part id="1">
      <measure number="0"><attributes><divisions>1</divisions><time><beats>2</beats><beat-type>4</beat-type></time></attributes>
        <sound tempo="90"/>${note('C', '<lyric><text>Ah</text></lyric>')}</measure>
      <measure number="1">${note('D')}${note('E', '', 0.25)}</measure></part></score-partwise>`);
    expect(project.time).toEqual({
      tempo: [{ position: 0, bpm: 90 }],
      meter: [
        { index: 0, numerator: 1, denominator: 4 },
        { index: 1, numerator: 2, denominator: 4 },
      ],
    });
    expect(project.tracks[0]!.mainGroup.notes).toMatchObject([
      { onset: 0, pitch: 60, lyrics: 'Ah' },
      { onset: Q, pitch: 62, lyrics: '-' },
      { onset: 2 * Q, pitch: 64, detune: 25 },
    ]);
  });

  it.skipIf(!hasData)("starts each syllable of the PJS songs when Sinsy's labels do", () => {
    // Song 8 overfills a bar, and its labels lack the note that does not fit.
    const files = readdirSync(dataPath('singing/pjs/musicxml')).filter(
      (name) => !name.includes('008'),
    );
    for (const file of files) {
      const { notes } = melodyOf(read(readFileSync(dataPath('singing/pjs/musicxml', file))));
      const labels = readFileSync(
        dataPath('singing/pjs/score', file.replace(/\.\w+$/, '.lab')),
        'utf8',
      );
      const starts = [...labels.matchAll(/^(\d+) \d+ \S*?-(?!pau|sil)\w+\+\w+=/gm)].map(
        (match) => Number(match[1]) / 1e7,
      );
      for (const { start } of notes.filter(({ lyrics }) => !/^[-ー]$/.test(lyrics))) {
        expect(Math.min(...starts.map((each) => Math.abs(each - start))), file).toBeLessThan(0.001);
      }
    }
    expect(files).toHaveLength(77);
  });
});
