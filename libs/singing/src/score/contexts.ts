import { isSilence, isVowel, NOTE_NAMES, UNITS_PER_SECOND, type Label } from '../labels.js';
import type { Syllable } from './lyrics.js';
import { indexAt, type Clock, type Melody } from './melody.js';

/** A note, or a rest. Times count quarter notes. */
export interface Event {
  readonly start: number;
  readonly end: number;
  readonly pitch: number | null;
  readonly syllables: readonly Syllable[];
  readonly staccato: boolean;
}

type Bars = NonNullable<Melody['bars']>;
type Field = string | number | undefined;

/** Each `*` takes the next field; a field that is missing is written `xx`. */
const PHONEME = '*@*^*-*+*=*_*%*^*_*~*-*!*[*$*]xx';
const SYLLABLES = ['/A:*-*-*@*~*', '/B:*_*_*@*|*', '/C:*+*+*@*&*'];
const NOTES = ['/D:*!*#*$*%*|*&*;*-xx', '/E:*]*^*=*~*!*@*#*+xx', '/F:*#*#*-*$*$*+*%*;xx'];
const IN_BAR = ']*$*|*[*&*]*=*^*';
const IN_PHRASE = '~*#*_*;*$*&*%*[*';
/** Slurs, dynamics, accents and hairpins are not read. */
const MARKS =
  '|0]0-n^xx+xx~xx=xx@xx$xx!*%*#*|*|*-*&xx&xx+xx[xx;xx]xx;xx~xx~xx^xx^xx@xx[xx#xx=xx!xx~*+*!xx^xx';
const SONG = '/G:*_*/H:*_*/I:*_*/J:*~*@*';

function fill(template: string, fields: readonly Field[] = []): string {
  let next = 0;
  return template.replaceAll('*', () => String(fields[next++] ?? 'xx'));
}

/** The format cuts each count off, and gives it a ceiling. */
const whole = (value: number, most: number): number =>
  Math.max(0, Math.min(most, Math.floor(value + 1e-6)));
const modulo12 = (value: number): number => ((value % 12) + 12) % 12;

function classOf(phoneme: string): string {
  if (isSilence(phoneme)) return 'p';
  if (phoneme === 'cl' || phoneme === 'br') return 'b';
  return isVowel(phoneme) ? 'v' : 'c';
}

function phonemeContext(
  all: readonly string[],
  at: number,
  own: readonly string[],
  i: number,
): string {
  const around = [-2, -1, 0, 1, 2].map((step) => all[at + step]);
  const isConsonant = classOf(own[i]!) === 'c';
  const since = own.slice(0, i).reverse().findIndex(isVowel) + 1;
  const until = own.slice(i + 1).findIndex(isVowel) + 1;
  return fill(PHONEME, [
    classOf(own[i]!),
    ...around,
    ...around.map((phoneme) => phoneme && '00'),
    i + 1,
    own.length - i,
    ...[since, until].map((distance) => (isConsonant && distance ? distance : undefined)),
  ]);
}

function syllableFields(event: Event | undefined, index: number): Field[] {
  const syllable = event?.syllables.at(index);
  if (!event || !syllable) return [];
  const place = event.syllables.indexOf(syllable);
  const language = event.pitch === null ? [] : ['JPN', Number(syllable.isLong)];
  return [syllable.phonemes.length, place + 1, event.syllables.length - place, ...language];
}

function interval(from: Event, to: Event | undefined): Field {
  if (from.pitch === null || !to) return undefined;
  const semitones = to.pitch! - from.pitch;
  return `${semitones < 0 ? 'm' : 'p'}${Math.abs(semitones)}`;
}

/** The runs of notes between rests and breaths. */
function phrasesOf(events: readonly Event[]): Event[][] {
  const phrases: Event[][] = [];
  events.forEach((event, i) => {
    if (event.pitch === null) return;
    const before = events[i - 1];
    const goesOn = before?.pitch && before.syllables.at(-1)!.phonemes.at(-1) !== 'br';
    if (goesOn) phrases.at(-1)!.push(event);
    else phrases.push([event]);
  });
  return phrases;
}

/** HTS full-context labels for singing, laid out as Sinsy's are. */
export function fullLabels(
  events: readonly Event[],
  bars: Bars,
  clock: Clock,
  transpose: number,
): Label[] {
  const seconds = (from: number, to: number): number => clock.secondsAt(to) - clock.secondsAt(from);
  const barOf = ({ start }: Event): Bars[number] => bars[indexAt(bars, (bar) => bar.start, start)]!;
  const inBars = new Map(bars.map((bar) => [bar, [] as Event[]]));
  for (const event of events) inBars.get(barOf(event))!.push(event);
  const sung = events.filter(({ pitch }) => pitch !== null);
  const phrases = phrasesOf(events);
  const syllableCount = (some: readonly Event[]): number =>
    some.reduce((count, { syllables }) => count + syllables.length, 0);
  const sizes = phrases.map((phrase) => [
    whole(syllableCount(phrase), 99),
    whole(phrase.length, 99),
  ]);
  const density = [syllableCount(events), events.length].map((n) => whole(n / bars.length, 99));

  const noteFields = (event: Event | undefined): Field[] => {
    if (!event) return [];
    const { start, end, pitch } = event;
    const { fifths, minor, beats, beatType } = barOf(event);
    const tonic = 7 * fifths + (minor ? 9 : 0) + transpose;
    return [
      pitch === null ? undefined : NOTE_NAMES[pitch % 12]! + (Math.floor(pitch / 12) - 1),
      pitch === null ? undefined : modulo12(pitch - tonic),
      modulo12(fifths + 7 * transpose),
      `${beats}/${beatType}`,
      Math.round(clock.bpmAt(start)),
      event.syllables.length,
      whole(100 * seconds(start, end), 499),
      whole(24 * (end - start), 199),
    ];
  };
  /** How far a note is from each end of its bar or phrase: in notes, 0.1 s, 96ths and percent. */
  const placeFields = (
    event: Event,
    among: readonly Event[],
    from: number,
    to: number,
  ): Field[] => {
    const index = among.indexOf(event);
    const percent = whole((100 * seconds(from, event.start)) / seconds(from, to), 100);
    return [
      ...[index + 1, among.length - index].map((count) => whole(count, 49)),
      ...[seconds(from, event.start), seconds(event.start, to)].map((s) => whole(10 * s, 199)),
      ...[event.start - from, to - event.start].map((quarters) => whole(24 * quarters, 499)),
      percent,
      100 - percent,
    ];
  };
  /** How far the next and the last staccato of the phrase are. */
  const staccatoFields = (event: Event, phrase: readonly Event[]): Field[] => {
    const index = phrase.indexOf(event);
    const marked = [
      phrase.findIndex(({ staccato }, i) => staccato && i > index),
      phrase.findLastIndex(({ staccato }, i) => staccato && i < index),
    ];
    const each = (distance: (other: number) => number, most: number): Field[] =>
      marked.map((other) => (other < 0 ? undefined : whole(Math.abs(distance(other)), most)));
    return [
      ...each((other) => other - index, 9),
      ...each((other) => 10 * seconds(event.start, phrase[other]!.start), 99),
      ...each((other) => 24 * (phrase[other]!.start - event.start), 99),
    ];
  };

  const all = events.flatMap(({ syllables }) => syllables.flatMap(({ phonemes }) => phonemes));
  const labels: Label[] = [];
  let [notesDone, phrasesBegun] = [0, 0];
  for (const event of events) {
    const isSung = event.pitch !== null;
    const [before, after] = [sung[notesDone - 1], sung[isSung ? ++notesDone : notesDone]];
    if (phrases[phrasesBegun]?.[0] === event) phrasesBegun++;
    const phrase = isSung ? phrases[phrasesBegun - 1]! : [];
    const bar = barOf(event);
    const rest = [
      fill(NOTES[0]!, noteFields(before)),
      fill(NOTES[1]!, noteFields(event)),
      fill(IN_BAR, placeFields(event, inBars.get(bar)!, bar.start, bar.start + bar.length)),
      fill(
        IN_PHRASE,
        isSung ? placeFields(event, phrase, phrase[0]!.start, phrase.at(-1)!.end) : [],
      ),
      fill(MARKS, [
        ...staccatoFields(event, phrase),
        interval(event, before),
        interval(event, after),
      ]),
      fill(NOTES[2]!, noteFields(after)),
      fill(SONG, [
        ...[phrasesBegun - (isSung ? 2 : 1), isSung ? phrasesBegun - 1 : -1, phrasesBegun].flatMap(
          (index) => sizes[index] ?? [undefined, undefined],
        ),
        ...density,
        whole(phrases.length, 99),
      ]),
    ].join('');
    const [start, end] = [event.start, event.end].map((at) =>
      Math.max(0, Math.floor(clock.secondsAt(at) * UNITS_PER_SECOND + 1e-3)),
    ) as [number, number];
    event.syllables.forEach(({ phonemes }, s) => {
      const syllables = [
        s > 0 ? syllableFields(event, s - 1) : syllableFields(before, -1),
        syllableFields(event, s),
        s + 1 < event.syllables.length ? syllableFields(event, s + 1) : syllableFields(after, 0),
      ].map((fields, i) => fill(SYLLABLES[i]!, fields));
      for (let i = 0; i < phonemes.length; i++) {
        const context = phonemeContext(all, labels.length, phonemes, i) + syllables.join('') + rest;
        labels.push({ start, end, context });
      }
    });
  }
  return labels;
}
