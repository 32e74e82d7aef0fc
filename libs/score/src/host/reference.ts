import { cropOf, type ReferenceData } from '../project.js';
import { flag, Misuse, whole } from './checks.js';
import { NoteGroup } from './group.js';
import { handle, Nested } from './handle.js';
import { merged } from './note.js';

export class NoteGroupReference extends Nested<ReferenceData> {
  constructor(
    data: ReferenceData,
    public target?: NoteGroup,
    private readonly main = false,
  ) {
    super(data);
  }

  override get alive(): boolean {
    return super.alive && (this.target?.alive ?? true);
  }

  override getIndexInParent(): number {
    return super.getIndexInParent() + (this.list ? 1 : 0);
  }

  clone(): NoteGroupReference {
    return new NoteGroupReference(structuredClone(this.data), this.target);
  }

  getTarget(): NoteGroup | undefined {
    return this.target;
  }

  setTarget(group: unknown): void {
    if (this.target) throw new Misuse('the target can be set only once');
    this.target = handle(group, NoteGroup);
    this.data.groupID = this.target.getUUID();
  }

  getTimeOffset(): number {
    return this.data.blickOffset ?? 0;
  }

  /** A crop moves along. */
  setTimeOffset(offset: unknown): void {
    const shift = whole(offset) - this.getTimeOffset();
    const { begin, end } = cropOf(this.data);
    if (Number.isFinite(begin)) this.data.blickAbsoluteBegin = whole(begin + shift);
    if (Number.isFinite(end)) this.data.blickAbsoluteEnd = whole(end + shift);
    this.data.blickOffset = whole(offset);
  }

  getPitchOffset(): number {
    return this.data.pitchOffset ?? 0;
  }

  setPitchOffset(semitones: unknown): void {
    this.data.pitchOffset = whole(semitones, -127, 127);
  }

  getVoice(): object {
    return this.data.voice ?? {};
  }

  setVoice(voice: unknown): void {
    this.data.voice = merged(this.data.voice, voice);
  }

  getOnset(): number {
    const { begin } = cropOf(this.data);
    if (Number.isFinite(begin)) return begin;
    return (this.target?.data.notes[0]?.onset ?? 0) + this.getTimeOffset();
  }

  getEnd(): number {
    const { end } = cropOf(this.data);
    if (Number.isFinite(end)) return end;
    const last = this.target?.notes.items.at(-1)?.getEnd() ?? 0;
    return Math.max(this.getOnset(), last + this.getTimeOffset());
  }

  getDuration(): number {
    return this.getEnd() - this.getOnset();
  }

  setTimeRange(onset: unknown, duration: unknown): void {
    this.data.blickAbsoluteEnd = whole(whole(onset) + whole(duration, 0));
    this.data.blickAbsoluteBegin = whole(onset);
  }

  isMain(): boolean {
    return this.main;
  }

  isInstrumental(): boolean {
    return this.data.isInstrumental ?? false;
  }

  isMuted(): boolean {
    return this.data.mute ?? false;
  }

  setMuted(muted: unknown): void {
    this.data.mute = flag(muted);
  }
}
