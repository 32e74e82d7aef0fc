import type { Dialog } from '@rima/contracts';
import { pitchCurve, soundingNotes } from '../pitch.js';
import {
  newAutomation,
  newGroup,
  newMixer,
  newNote,
  newProject,
  newReference,
  newTime,
  newTrack,
  QUARTER,
} from '../project.js';
import type { Answer } from '../script/answers.js';
import { blicksOf, secondsOf } from '../timeline.js';
import { Automation, definition } from './automation.js';
import { callback, expected, Misuse, number, text, whole } from './checks.js';
import { ArrangementView, type MainEditorView } from './editor.js';
import { dialogOf, OK_CANCEL, words, YES_NO_CANCEL } from './forms.js';
import { NoteGroup } from './group.js';
import { handle, Handle } from './handle.js';
import { Note } from './note.js';
import { pitchControlOf } from './pitch-control.js';
import { PlaybackControl } from './playback.js';
import { Project } from './project.js';
import { pronounce, type Pronunciation } from './pronounce.js';
import { NoteGroupReference } from './reference.js';
import { TimeAxis } from './time-axis.js';
import { Timers } from './timers.js';
import { Track, TrackMixer } from './track.js';

/** The version of the scripting interface that is provided. */
export const HOST_VERSION = { text: '2.1.1', number: 0x020101 };
const MAX_FRAMES = 1_000_000;
const SYSTEMS: Partial<Record<string, string>> = {
  win32: 'Windows',
  darwin: 'macOS',
  linux: 'Linux',
};

/** All that a script can reach beyond its project. */
export interface Surroundings {
  readonly language: string;
  clipboard: string;
  print(line: string): void;
  tell(title: string, message: string): void;
  ask(dialog: Dialog): Answer;
}

const MAKERS = new Map<string, (argument: unknown) => Handle>([
  ['Note', () => new Note(newNote())],
  ['Automation', (type) => new Automation(newAutomation(), definition(type ?? 'pitchDelta'))],
  ['PitchControlPoint', () => pitchControlOf({ type: 'point', pos: 0, pitch: 0 })],
  ['PitchControlCurve', () => pitchControlOf({ type: 'curve', pos: 0, pitch: 0, points: [] })],
  ['NoteGroup', () => new NoteGroup(newGroup())],
  [
    'NoteGroupReference',
    (target) => {
      const reference = new NoteGroupReference(newReference(''));
      if (target !== undefined) reference.setTarget(target);
      return reference;
    },
  ],
  ['TrackMixer', () => new TrackMixer(newMixer())],
  ['Track', () => new Track(newTrack())],
  ['TimeAxis', () => new TimeAxis(newTime())],
  ['Project', () => new Project(newProject())],
]);

/** The script's global. `QUARTER` and `T` are added on the script's side. */
export class SV extends Handle {
  readonly timers = new Timers();
  readonly #arrangement = new ArrangementView();
  readonly #playback: PlaybackControl;

  constructor(
    private readonly project: Project,
    private readonly editor: MainEditorView,
    private readonly around: Surroundings,
  ) {
    super();
    this.#playback = new PlaybackControl(project, this.timers);
  }

  blick2Quarter(blicks: unknown): number {
    return number(blicks) / QUARTER;
  }

  quarter2Blick(quarters: unknown): number {
    return number(quarters) * QUARTER;
  }

  blick2Seconds(blicks: unknown, bpm: unknown): number {
    return secondsOf(number(blicks), number(bpm));
  }

  seconds2Blick(seconds: unknown, bpm: unknown): number {
    return blicksOf(number(seconds), number(bpm));
  }

  blickRoundDiv(dividend: unknown, divisor: unknown): number {
    return Math.floor(number(dividend) / number(divisor) + 0.5);
  }

  blickRoundTo(blicks: unknown, interval: unknown): number {
    return this.blickRoundDiv(blicks, interval) * number(interval);
  }

  freq2Pitch(hz: unknown): number {
    return 69 + 12 * Math.log2(number(hz) / 440);
  }

  pitch2freq(pitch: unknown): number {
    return 440 * 2 ** ((number(pitch) - 69) / 12);
  }

  pitch2Freq(pitch: unknown): number {
    return this.pitch2freq(pitch);
  }

  blackKey(key: unknown): boolean {
    return [1, 3, 6, 8, 10].includes(((whole(key) % 12) + 12) % 12);
  }

  print(...values: unknown[]): void {
    const shown = (value: unknown): string => {
      if (value instanceof Handle) return `[${value.constructor.name}]`;
      return typeof value === 'object' ? JSON.stringify(value) : String(value);
    };
    this.around.print(values.map(shown).join(' '));
  }

  getHostClipboard(): string {
    return this.around.clipboard;
  }

  setHostClipboard(content: unknown): void {
    this.around.clipboard = text(content);
  }

  getHostInfo(): object {
    const osType = SYSTEMS[process.platform] ?? 'Unknown';
    return {
      osType,
      osName: osType,
      hostName: 'Rima',
      hostVersion: HOST_VERSION.text,
      hostVersionNumber: HOST_VERSION.number,
      languageCode: this.around.language,
    };
  }

  getProject(): Project {
    return this.project;
  }

  getMainEditor(): MainEditorView {
    return this.editor;
  }

  getArrangement(): ArrangementView {
    return this.#arrangement;
  }

  getPlayback(): PlaybackControl {
    return this.#playback;
  }

  create(type: unknown, argument?: unknown): Handle {
    const make =
      MAKERS.get(text(type)) ?? expected(`one of ${[...MAKERS.keys()].join(', ')}`, type);
    return make(argument);
  }

  setTimeout(milliseconds: unknown, then: unknown): void {
    this.timers.add(number(milliseconds), callback(then));
  }

  finish(): void {
    this.timers.finish();
  }

  getPhonemesForGroup(reference: unknown): string[] {
    return this.#pronounced(reference).map(({ symbols }) => symbols.join(' '));
  }

  getComputedAttributesForGroup(reference: unknown): object[] {
    const notes = this.#open(reference).target?.data.notes ?? [];
    return this.#pronounced(reference).map(({ language, symbols }, i) => {
      const { accent = '', musicalType, attributes } = notes[i]!;
      const rap = (value: unknown): unknown => (musicalType === 'rap' ? (value ?? 0) : null);
      return {
        accent,
        rapTone: rap(attributes?.rTone),
        rapIntonation: rap(attributes?.rIntonation),
        phonemes: symbols.map((symbol) => ({ symbol, language, activity: null, position: null })),
      };
    });
  }

  getComputedPitchForGroup(
    given: unknown,
    start: unknown,
    interval: unknown,
    frames: unknown,
  ): (number | null)[] {
    const { data: reference, target } = this.#open(given);
    const { timeline } = this.project.getTimeAxis();
    const { notes } = soundingNotes(target ? [{ reference, group: target.data }] : [], timeline);
    const pitchAt = pitchCurve(notes, timeline);
    return Array.from({ length: whole(frames, 0, MAX_FRAMES) }, (_, i) =>
      pitchAt(timeline.seconds(number(start) + i * number(interval))),
    );
  }

  showMessageBox(title: unknown, message: unknown): void {
    this.around.tell(words(title), words(message));
  }

  showInputBox(title: unknown, message: unknown, defaultText: unknown): string {
    const { button, values } = this.#ask(title, message, OK_CANCEL, [
      { type: 'TextBox', name: 'text', label: '', default: words(defaultText) },
    ]);
    return button === 'ok' ? String(values.text) : '';
  }

  showOkCancelBox(title: unknown, message: unknown): boolean {
    return this.#ask(title, message, OK_CANCEL).button === 'ok';
  }

  showYesNoCancelBox(title: unknown, message: unknown): string {
    return this.#ask(title, message, YES_NO_CANCEL).button;
  }

  showCustomDialog(form: unknown): object {
    const dialog = dialogOf(form);
    const { button, values: answers } = this.around.ask(dialog);
    const capitalised = button[0]!.toUpperCase() + button.slice(1);
    return { status: dialog.buttons.includes('ok') ? button === 'ok' : capitalised, answers };
  }

  showMessageBoxAsync(title: unknown, message: unknown, then?: unknown): void {
    this.showMessageBox(title, message);
    if (then !== undefined) this.timers.add(0, callback(then));
  }

  showInputBoxAsync(title: unknown, message: unknown, defaultText: unknown, then: unknown): void {
    this.timers.add(0, callback(then), this.showInputBox(title, message, defaultText));
  }

  showOkCancelBoxAsync(title: unknown, message: unknown, then: unknown): void {
    this.timers.add(0, callback(then), this.showOkCancelBox(title, message));
  }

  showYesNoCancelBoxAsync(title: unknown, message: unknown, then: unknown): void {
    this.timers.add(0, callback(then), this.showYesNoCancelBox(title, message));
  }

  showCustomDialogAsync(form: unknown, then: unknown): void {
    this.timers.add(0, callback(then), this.showCustomDialog(form));
  }

  #ask(
    title: unknown,
    message: unknown,
    buttons: Dialog['buttons'],
    widgets: Dialog['widgets'] = [],
  ): Answer {
    return this.around.ask({ title: words(title), message: words(message), buttons, widgets });
  }

  #open(given: unknown): NoteGroupReference {
    const reference = handle(given, NoteGroupReference);
    if (reference.parent?.parent === this.project) return reference;
    throw new Misuse('the reference is not in the open project');
  }

  #pronounced(given: unknown): Pronunciation[] {
    const { data, target, parent } = this.#open(given);
    const language = data.database?.language || (parent as Track).main.data.database?.language;
    return pronounce(target?.data.notes ?? [], language);
  }
}
