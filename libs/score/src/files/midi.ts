import { InputError } from '@rima/contracts';
import { parseMidi, type MidiData, type MidiEvent } from 'midi-file';
import { DEFAULT_BPM, projectOf, QUARTER, type Part, type ProjectData } from '../project.js';
import { timeOf } from '../timeline.js';

const DRUM_CHANNEL = 9;
const [DATA_ENTRY, DATA_CENTS, RPN_LOW, RPN_HIGH] = [6, 38, 100, 101];
const NRPN = [98, 99];

type Timed = MidiEvent & { position: number };

function parse(bytes: Uint8Array): MidiData {
  const damaged = new InputError('The MIDI file is cut off or damaged.');
  // The parser takes a file that ends early for a short one, and cannot step over foreign chunks.
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file.length < 14) throw damaged;
  const chunks: Buffer[] = [];
  for (let at = 0; chunks.length <= file.readUInt16BE(10);) {
    const end = at + 8 > file.length ? Infinity : at + 8 + file.readUInt32BE(at + 4);
    if (end > file.length) throw damaged;
    if (at === 0 || file.toString('latin1', at, at + 4) === 'MTrk')
      chunks.push(file.subarray(at, end));
    at = end;
  }
  try {
    return parseMidi(Buffer.concat(chunks));
  } catch {
    throw damaged;
  }
}

/** MIDI names no encoding. Text that is not UTF-8 is Shift JIS if that gives kana, else Western. */
function decoderFor(texts: readonly string[]): (text: string) => string {
  const decode = (encoding: string, text: string): string =>
    new TextDecoder(encoding).decode(Buffer.from(text, 'latin1'));
  const as = (encoding: string): string => decode(encoding, texts.join('\n'));
  const japanese = /^[^\uFFFD]*[ぁ-ヶ][^\uFFFD]*$/;
  const legacy = (): string => (japanese.test(as('shift_jis')) ? 'shift_jis' : 'windows-1252');
  const encoding = as('utf-8').includes('\uFFFD') ? legacy() : 'utf-8';
  return (text) =>
    decode(encoding, text)
      .replace(/\p{Cc}/gu, '')
      .trim();
}

function notesOf(
  events: readonly Timed[],
  end: number,
): { onset: number; duration: number; pitch: number }[] {
  const notes: ReturnType<typeof notesOf> = [];
  const held = new Map<number, typeof notes>();
  for (const event of events) {
    if (event.type !== 'noteOn' && event.type !== 'noteOff') continue;
    const { position, noteNumber: pitch } = event;
    if (pitch > 127) throw new InputError('The MIDI file is damaged: it has a pitch above 127.');
    if (!held.has(pitch)) held.set(pitch, []);
    if (event.type === 'noteOn') {
      notes.push({ onset: position, duration: end - position, pitch });
      held.get(pitch)!.push(notes.at(-1)!);
    } else {
      const note = held.get(pitch)!.shift();
      if (note) note.duration = position - note.onset;
    }
  }
  return notes.filter(({ duration }) => duration > 0);
}

/** A bend holds until the next, so each takes two points. */
function bendsOf(events: readonly Timed[]): number[] {
  const points: number[] = [];
  const state = { semitones: 2, cents: 0, high: 127, low: 127 };
  for (const event of events) {
    if (event.type === 'controller') {
      const { controllerType: type, value } = event;
      const setsRange = state.high === 0 && state.low === 0;
      if (type === RPN_HIGH) state.high = value;
      else if (type === RPN_LOW) state.low = value;
      else if (NRPN.includes(type)) state.high = state.low = 127;
      else if (type === DATA_ENTRY && setsRange) state.semitones = value;
      else if (type === DATA_CENTS && setsRange) state.cents = value;
    } else if (event.type === 'pitchBend') {
      const cents = (event.value / 8192) * (100 * state.semitones + state.cents);
      if (points.at(-2) === event.position) points[points.length - 1] = cents;
      else if (cents !== (points.at(-1) ?? 0)) {
        points.push(event.position - 1, points.at(-1) ?? 0, event.position, cents);
      }
    }
  }
  return points;
}

/** A track for each channel of each MIDI track that has notes, but for the drums. */
export function readMidi(bytes: Uint8Array): ProjectData {
  const { header, tracks } = parse(bytes);
  const { ticksPerBeat, framesPerSecond = 0, ticksPerFrame = 0 } = header;
  const frameRate = framesPerSecond === 29 ? 30 / 1.001 : framesPerSecond;
  const quarter = ticksPerBeat ?? (frameRate * ticksPerFrame * 60) / DEFAULT_BPM;
  if (!(quarter > 0))
    throw new InputError('The MIDI file is damaged: it gives no length of a beat.');
  const timed = tracks.map((events): Timed[] => {
    let ticks = 0;
    return events.map((event) => {
      ticks += event.deltaTime;
      const position = Math.round((ticks * QUARTER) / quarter);
      if (ticks >= 0 && Number.isSafeInteger(position)) return { ...event, position };
      throw new InputError('The MIDI file is damaged: a time in it is out of range.');
    });
  });
  const all = timed.flat();
  const decode = decoderFor(
    all.flatMap((event) =>
      event.type === 'lyrics' || event.type === 'trackName' ? event.text : [],
    ),
  );
  const lyricsIn = (events: readonly Timed[]): Map<number, string> =>
    new Map(
      events.flatMap((e) =>
        e.type === 'lyrics' && decode(e.text) ? [[e.position, decode(e.text)]] : [],
      ),
    );
  // Karaoke files keep the words in a track of their own.
  const apart = lyricsIn(
    timed.filter((events) => events.every(({ type }) => type !== 'noteOn')).flat(),
  );

  const parts = timed.flatMap((events, track): Part[] => {
    const lyrics = lyricsIn(events);
    const name = decode(events.find((event) => event.type === 'trackName')?.text ?? '');
    const channels = new Set(
      events.flatMap((event) => (event.type === 'noteOn' ? event.channel : [])),
    );
    channels.delete(DRUM_CHANNEL);
    return [...channels].map((channel) => {
      const own = events.filter((event) => 'channel' in event && event.channel === channel);
      return {
        name: `${name || `Track ${track + 1}`}${channels.size > 1 ? `, channel ${channel + 1}` : ''}`,
        notes: notesOf(own, events.at(-1)!.position).map((note) => ({
          ...note,
          lyrics: lyrics.get(note.onset) ?? apart.get(note.onset) ?? (lyrics.size ? '-' : 'la'),
        })),
        bends: bendsOf(own),
      };
    });
  });
  if (!parts.some(({ notes }) => notes.length)) {
    throw new InputError('The MIDI file has no notes, other than drums.');
  }
  const tempos = all.flatMap((event) =>
    // Where time is counted in frames, a tempo does not move the notes.
    event.type === 'setTempo' && ticksPerBeat && event.microsecondsPerBeat > 0
      ? { position: event.position, bpm: Number((6e7 / event.microsecondsPerBeat).toFixed(3)) || 1 }
      : [],
  );
  const meters = all.flatMap((event) =>
    event.type === 'timeSignature' && event.numerator > 0 && event.denominator > 0 ? event : [],
  );
  return projectOf(parts, timeOf(tempos, meters));
}
