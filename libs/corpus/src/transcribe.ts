import type { Transcription } from './formats.js';
import { isSung, type Label, lengthOf, secondsText, spelling, ticksOf } from './labels.js';
import { groupPhonemes, type Language } from './language.js';
import { noteOf } from './notes.js';
import { cutSegments, type Segment } from './segments.js';
import type { Settings } from './settings.js';

/** The segments with singing, by name. Those of pauses and breaths alone use up a number. */
export function sungSegments(
  stem: string,
  labels: readonly Label[],
  settings: Parameters<typeof cutSegments>[1],
): (Segment & { readonly name: string })[] {
  return cutSegments(labels, settings)
    .map((segment, i) => ({ ...segment, name: `${stem}_seg${String(i).padStart(3, '0')}` }))
    .filter((segment) => segment.labels.some(isSung));
}

interface Rules {
  readonly language?: Language;
  readonly settings: Pick<Settings, 'estimateMidi' | 'useCents' | 'timeStep'>;
}

/** A segment's row. For its notes, the labels and `f0` must start together. */
export function transcribe(
  name: string,
  labels: readonly Label[],
  f0: Float64Array,
  { language, settings }: Rules,
): Transcription {
  const row = {
    name,
    ph_seq: labels.map(spelling).join(' '),
    ph_dur: labels.map((label) => secondsText(lengthOf([label]))).join(' '),
  };
  if (!language) return row;
  const groups = groupPhonemes(labels, language);
  const grouped = { ...row, ph_num: groups.map((group) => group.length).join(' ') };
  if (!settings.estimateMidi) return grouped;
  const step = ticksOf(settings.timeStep);
  return {
    ...grouped,
    note_seq: groups.map((group) => noteOf(group, f0, step, settings.useCents)).join(' '),
    note_dur: groups.map((group) => secondsText(lengthOf(group))).join(' '),
  };
}
