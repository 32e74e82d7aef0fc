import type { NoteData } from '../project.js';
import { expected, flag, number, record, text, whole } from './checks.js';
import { Nested, type Children } from './handle.js';

/** A null, as which NaN arrives too, takes its key away. */
export function merged(old: object | undefined, given: unknown): Record<string, unknown> {
  const changes = record(given);
  return Object.fromEntries(
    Object.entries({ ...old, ...changes }).filter(([key]) => changes[key] !== null),
  );
}

export class Note extends Nested<NoteData> {
  clone(): Note {
    return new Note(structuredClone(this.data));
  }

  getOnset(): number {
    return this.data.onset;
  }

  setOnset(onset: unknown): void {
    this.data.onset = whole(onset);
    (this.list as Children<Note> | undefined)?.moved(this);
  }

  getDuration(): number {
    return this.data.duration;
  }

  setDuration(duration: unknown): void {
    this.data.duration = whole(duration, 0);
  }

  getEnd(): number {
    return this.data.onset + this.data.duration;
  }

  setTimeRange(onset: unknown, duration: unknown): void {
    const start = whole(onset);
    this.setDuration(duration);
    this.setOnset(start);
  }

  getPitch(): number {
    return this.data.pitch;
  }

  setPitch(pitch: unknown): void {
    this.data.pitch = whole(pitch, 0, 127);
  }

  getLyrics(): string {
    return this.data.lyrics ?? '';
  }

  setLyrics(lyrics: unknown): void {
    this.data.lyrics = text(lyrics);
  }

  getPhonemes(): string {
    return this.data.phonemes ?? '';
  }

  setPhonemes(phonemes: unknown): void {
    this.data.phonemes = text(phonemes);
  }

  getDetune(): number {
    return this.data.detune ?? 0;
  }

  setDetune(cents: unknown): void {
    this.data.detune = number(cents);
  }

  getLanguageOverride(): string {
    const language = this.data.attributes?.languageOverride;
    return typeof language === 'string' ? language : '';
  }

  setLanguageOverride(language: unknown): void {
    this.setAttributes({ languageOverride: text(language) || null });
  }

  getMusicalType(): string {
    return this.data.musicalType === 'rap' ? 'rap' : 'sing';
  }

  setMusicalType(type: unknown): void {
    if (type !== 'sing' && type !== 'singing' && type !== 'rap') expected('"sing" or "rap"', type);
    this.data.musicalType = type === 'rap' ? 'rap' : 'singing';
  }

  getPitchAutoMode(): boolean {
    return this.data.instantMode ?? true;
  }

  setPitchAutoMode(auto: unknown): void {
    this.data.instantMode = flag(auto);
  }

  getRapAccent(): string {
    return this.data.accent ?? '';
  }

  setRapAccent(accent: unknown): void {
    this.data.accent = text(accent);
  }

  getAttributes(): object {
    return this.data.attributes ?? {};
  }

  setAttributes(attributes: unknown): void {
    this.data.attributes = merged(this.data.attributes, attributes);
  }
}
