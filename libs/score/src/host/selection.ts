import { Misuse } from './checks.js';
import { handle, Handle } from './handle.js';
import { Note } from './note.js';
import { NoteGroupReference } from './reference.js';

const living = <T extends Handle>(chosen: Set<T>): T[] => [...chosen].filter(({ alive }) => alive);

function attached<T extends Handle>(chosen: T): T {
  if (!chosen.parent) throw new Misuse(`add the ${chosen.constructor.name} to the project first`);
  return chosen;
}

export class ArrangementSelectionState extends Handle {
  readonly #groups = new Set<NoteGroupReference>();

  getSelectedGroups(): NoteGroupReference[] {
    return living(this.#groups);
  }

  selectGroup(reference: unknown): void {
    this.#groups.add(attached(handle(reference, NoteGroupReference)));
  }

  unselectGroup(reference: unknown): boolean {
    return this.#groups.delete(handle(reference, NoteGroupReference));
  }

  hasSelectedGroups(): boolean {
    return this.getSelectedGroups().length > 0;
  }

  clearGroups(): boolean {
    const had = this.hasSelectedGroups();
    this.#groups.clear();
    return had;
  }

  clearAll(): boolean {
    return this.clearGroups();
  }

  hasSelectedContent(): boolean {
    return this.hasSelectedGroups();
  }

  /** Nobody is dragging anything while a script runs. */
  hasUnfinishedEdits(): boolean {
    return false;
  }
}

export class TrackInnerSelectionState extends ArrangementSelectionState {
  /** Whether the script looked for selected notes while there were none. */
  foundNone = false;
  readonly #notes = new Set<Note>();

  getSelectedNotes(): Note[] {
    const notes = living(this.#notes);
    this.foundNone ||= notes.length === 0;
    return notes;
  }

  selectNote(note: unknown): void {
    this.#notes.add(attached(handle(note, Note)));
  }

  unselectNote(note: unknown): boolean {
    return this.#notes.delete(handle(note, Note));
  }

  hasSelectedNotes(): boolean {
    return this.getSelectedNotes().length > 0;
  }

  clearNotes(): boolean {
    const had = living(this.#notes).length > 0;
    this.#notes.clear();
    return had;
  }

  override clearAll(): boolean {
    return [this.clearNotes(), this.clearGroups()].includes(true);
  }

  override hasSelectedContent(): boolean {
    return this.hasSelectedGroups() || this.hasSelectedNotes();
  }
}
