import { clamp } from '@rima/signal';
import { newMixer, type MixerData, type ReferenceData, type TrackData } from '../project.js';
import { expected, flag, Misuse, number, text } from './checks.js';
import { detached, NoteGroup } from './group.js';
import { adopt, Children, handle, Nested } from './handle.js';
import { NoteGroupReference } from './reference.js';

export class TrackMixer extends Nested<MixerData> {
  getGainDecibel(): number {
    return this.data.gainDecibel ?? 0;
  }

  setGainDecibel(gain: unknown): void {
    this.data.gainDecibel = clamp(number(gain), -24, 24);
  }

  getPan(): number {
    return this.data.pan ?? 0;
  }

  setPan(pan: unknown): void {
    this.data.pan = clamp(number(pan), -1, 1);
  }

  isMuted(): boolean {
    return this.data.mute ?? false;
  }

  setMuted(muted: unknown): void {
    this.data.mute = flag(muted);
  }

  isSolo(): boolean {
    return this.data.solo ?? false;
  }

  setSolo(solo: unknown): void {
    this.data.solo = flag(solo);
  }
}

export class Track extends Nested<TrackData> {
  readonly main: NoteGroupReference;
  /** All but the main one. */
  readonly references: Children<NoteGroupReference>;
  #mixer: TrackMixer | undefined;

  constructor(
    data: TrackData,
    targetOf: (reference: ReferenceData, index: number) => NoteGroup | undefined = () => undefined,
  ) {
    super(data);
    const group = adopt(this, new NoteGroup(data.mainGroup));
    this.main = adopt(this, new NoteGroupReference(data.mainRef, group, true));
    this.references = new Children<NoteGroupReference>(
      this,
      () => data.groups,
      data.groups.map((reference, i) => new NoteGroupReference(reference, targetOf(reference, i))),
      (reference) => reference.getOnset(),
    );
    this.references.drifts = true;
  }

  clone(): Track {
    const data = structuredClone(this.data);
    data.mainGroup = this.main.target!.clone().data;
    data.mainRef.groupID = data.mainGroup.uuid;
    return new Track(data, (_, i) => this.references.items[i]!.target);
  }

  getName(): string {
    return this.data.name ?? '';
  }

  setName(name: unknown): void {
    this.data.name = text(name);
  }

  getDisplayColor(): string {
    return this.data.dispColor ?? 'ff7db235';
  }

  setDisplayColor(colour: unknown): void {
    const digits = /^#?((?:[\da-f]{2}){3,4})$/i.exec(text(colour))?.[1];
    this.data.dispColor = (digits ?? expected('rrggbb or aarrggbb in hex', colour)).padStart(
      8,
      'f',
    );
  }

  getDisplayOrder(): number {
    return this.data.dispOrder ?? this.getIndexInParent();
  }

  isBounced(): boolean {
    return this.data.renderEnabled ?? false;
  }

  setBounced(bounced: unknown): void {
    this.data.renderEnabled = flag(bounced);
  }

  getMixer(): TrackMixer {
    return (this.#mixer ??= adopt(this, new TrackMixer((this.data.mixer ??= newMixer()))));
  }

  getDuration(): number {
    return this.references.items.reduce(
      (end, each) => Math.max(end, each.getEnd()),
      this.main.getEnd(),
    );
  }

  getNumGroups(): number {
    return 1 + this.references.items.length;
  }

  getGroupReference(index: unknown): NoteGroupReference {
    const all = [this.main, ...this.references.inOrder()];
    return all[number(index)] ?? expected(`an index from 0 to ${all.length - 1}`, index);
  }

  addGroupReference(given: unknown): number {
    const reference = handle(given, NoteGroupReference);
    return 1 + this.references.add(detached(reference));
  }

  removeGroupReference(index: unknown): void {
    const reference = this.getGroupReference(index);
    if (reference.isMain()) throw new Misuse("a track's main group cannot be removed");
    this.references.remove(reference);
  }
}
