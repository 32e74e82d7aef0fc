import { randomUUID } from 'node:crypto';
import { VOCAL_MODE } from '../automation.js';
import { newAutomation, type AutomationData, type GroupData } from '../project.js';
import { Automation, definition } from './automation.js';
import { setOwn, text } from './checks.js';
import { adopt, Children, handle, Nested, type Handle } from './handle.js';
import { Note } from './note.js';
import { PitchControl, pitchControlOf } from './pitch-control.js';

/** What already has a parent stays there, and a copy is added. */
export function detached<T extends Handle & { clone(): T }>(child: T): T {
  return child.parent ? child.clone() : child;
}

export class NoteGroup extends Nested<GroupData> {
  readonly notes = new Children<Note>(
    this,
    () => this.data.notes,
    this.data.notes.map((note) => new Note(note)),
    ({ data }) => data.onset,
  );
  readonly #controls = new Children<PitchControl>(
    this,
    () => (this.data.pitchControls ??= []),
    this.data.pitchControls?.map(pitchControlOf) ?? [],
    ({ data }) => data.pos,
  );
  readonly #parameters = new Map<string, Automation>();

  clone(): NoteGroup {
    return new NoteGroup({ ...structuredClone(this.data), uuid: randomUUID() });
  }

  getName(): string {
    return this.data.name ?? '';
  }

  setName(name: unknown): void {
    this.data.name = text(name);
  }

  getUUID(): string {
    return this.data.uuid;
  }

  getNumNotes(): number {
    return this.notes.items.length;
  }

  getNote(index: unknown): Note {
    return this.notes.at(index);
  }

  addNote(note: unknown): number {
    return this.notes.add(detached(handle(note, Note)));
  }

  removeNote(index: unknown): void {
    this.notes.remove(this.notes.at(index));
  }

  getNumPitchControls(): number {
    return this.#controls.items.length;
  }

  getPitchControl(index: unknown): PitchControl {
    return this.#controls.at(index);
  }

  addPitchControl(control: unknown): number {
    return this.#controls.add(detached(handle(control, PitchControl)));
  }

  removePitchControl(index: unknown): void {
    this.#controls.remove(this.#controls.at(index));
  }

  getParameter(type: unknown): Automation {
    const found = definition(type, Object.keys(this.data.vocalModes ?? {}));
    const { typeName } = found;
    if (!this.#parameters.has(typeName)) {
      const [curves, key] = typeName.startsWith(VOCAL_MODE)
        ? [(this.data.vocalModes ??= {}), found.displayName]
        : [(this.data.parameters ??= {}), typeName];
      if (!Object.hasOwn(curves, key)) setOwn(curves, key, newAutomation());
      this.#parameters.set(
        typeName,
        adopt(this, new Automation(curves[key] as AutomationData, found)),
      );
    }
    return this.#parameters.get(typeName)!;
  }
}
