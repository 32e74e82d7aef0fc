import { encodeWav } from '@rima/media';
import { clamp } from '@rima/signal';
import Papa from 'papaparse';
import { type Label, secondsText } from './labels.js';
import { continuousF0 } from './notes.js';

/** A row of transcriptions.csv. Each cell but the name is a list, separated by spaces. */
export interface Transcription {
  readonly name: string;
  readonly ph_seq: string;
  readonly ph_dur: string;
  readonly ph_num?: string;
  readonly note_seq?: string;
  readonly note_dur?: string;
}

/** Training programs read these cells as they stand, so none is escaped for a spreadsheet. */
export function transcriptionsCsv(rows: Transcription[]): string {
  return `${Papa.unparse(rows, { newline: '\r\n' })}\r\n`;
}

export function namesIn(csv: string): string[] {
  return Papa.parse<string[]>(csv, { delimiter: ',', skipEmptyLines: true })
    .data.slice(1)
    .map((row) => row[0]!);
}

/** A DiffSinger project of one phrase. */
export function dsFile(row: Transcription, f0: Float64Array, stepSeconds: number): string {
  const { ph_seq, ph_dur, ph_num, note_seq, note_dur } = row;
  const phrase = {
    offset: 0,
    text: ph_seq,
    ...{ ph_seq, ph_dur, ph_num, note_seq, note_dur },
    note_slur: note_seq?.replace(/\S+/g, '0'),
    f0_seq: Array.from(continuousF0(f0), (hz) => hz.toFixed(1)).join(' '),
    f0_timestep: String(stepSeconds),
  };
  return JSON.stringify([phrase], null, 4);
}

export function htkLabels(labels: readonly Label[]): string {
  return labels
    .map(({ start, end, phoneme }) => `${Math.trunc(start)} ${Math.trunc(end)} ${phoneme}\n`)
    .join('');
}

export function audacityLabels(labels: readonly Label[]): string {
  return labels
    .map(({ start, end, phoneme }) => `${secondsText(start)}\t${secondsText(end)}\t${phoneme}\n`)
    .join('');
}

/** A mono WAV of 16 bits. Samples that came from 16 bits return unchanged. */
export function wavFile(samples: Float64Array, sampleRate: number): Buffer {
  const whole = samples.map((sample) => clamp(Math.round(sample * 32768), -32768, 32767));
  return encodeWav(new Int16Array(whole), sampleRate);
}
