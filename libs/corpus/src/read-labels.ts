import { InputError } from '@rima/contracts';
import { readText } from '@rima/media';
import { isPause, type Label, secondsText, TICKS } from './labels.js';

export interface LabelLine extends Label {
  /** From 1. */
  readonly line: number;
}

/** Editors round each boundary twice. 10 µs is less than a sample. */
const ROUNDING = 100;
/** Labels on a grid of frames may end up to one frame after the audio. */
const OVERHANG = 0.005 * TICKS;
/** No recording is shorter than 0.1 s. */
const SHORTEST_FILE = 0.1 * TICKS;
const TIME = /^\d{1,13}(\.\d*)?(e\+?\d\d?)?$/i;

const faultAt = (file: string, line: number, cause: string): InputError =>
  new InputError(`${file}, line ${line}: ${cause}`);

function labelOf(text: string, file: string, line: number): LabelLine {
  const fields = text.split(/\s+/);
  const [start = '', end = '', phoneme = ''] = fields;
  if (fields.length !== 3 || !TIME.test(start) || !TIME.test(end)) {
    const cause = `expected "start end phoneme", with times in units of 100 ns, but found "${text.slice(0, 60)}".`;
    throw faultAt(file, line, cause);
  }
  if (phoneme.includes('\uFFFD')) {
    throw faultAt(file, line, 'the phoneme is not in Unicode. Save the file as UTF-8.');
  }
  if (/-.+\+.+\/A:/.test(phoneme.slice(0, 200))) {
    throw faultAt(file, line, 'this is a full-context label. Use labels of one phoneme each.');
  }
  if (/[,;]/.test(phoneme)) {
    throw faultAt(
      file,
      line,
      `the phoneme "${phoneme.slice(0, 60)}" holds a spreadsheet's separator. Remove the comma or semicolon, and any column after it.`,
    );
  }
  return { start: Math.round(Number(start)), end: Math.round(Number(end)), phoneme, line };
}

/**
 * Labels that follow one another exactly. Blank lines, and those that start with #, are skipped.
 *
 * @throws InputError that names the file and line of a label that is malformed, runs backwards,
 * overlaps the one before it, or leaves a gap, which would put every later phoneme out of step.
 */
export function parseLabels(text: string, file: string): LabelLine[] {
  const labels = text.split('\n').flatMap((line, i) => {
    const plain = line
      .replace(/[\u200B\uFEFF]/g, '')
      .normalize()
      .trim();
    return plain === '' || plain.startsWith('#') ? [] : [labelOf(plain, file, i + 1)];
  });
  const last = labels.at(-1);
  if (!last) throw new InputError(`${file} holds no labels.`);
  if (labels.every(({ end }) => end < SHORTEST_FILE)) {
    const cause =
      'the labels end within 0.1 s. Times must be in units of 100 ns (1 s is 10000000), not in seconds or milliseconds.';
    throw faultAt(file, last.line, cause);
  }
  return labels.map((label, i) => {
    const { start, end, phoneme, line } = label;
    const before = labels[i - 1];
    const fault = (cause: string): InputError => faultAt(file, line, `"${phoneme}" ${cause}`);
    if (end < start) throw fault(`ends at ${end}, before it starts at ${start}.`);
    if (!before) return label;
    const other = `"${before.phoneme}" on line ${before.line}, which ends at ${before.end}`;
    if (start < before.end - ROUNDING || end < before.end) {
      throw fault(`starts at ${start} and overlaps ${other}.`);
    }
    if (start > before.end + ROUNDING) {
      throw fault(
        `starts at ${start} and leaves a gap after ${other}. Close the gap, or label it as a pause.`,
      );
    }
    return { ...label, start: before.end };
  });
}

/** Puts the file's name before a reader's complaint. */
export function naming(file: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  };
}

export async function readLabels(path: string): Promise<LabelLine[]> {
  return parseLabels(await readText(path, 'label').catch(naming(path)), path);
}

/**
 * The labels, once they are known to lie within their audio, which ends at `audioEnd`.
 *
 * @throws InputError that names the file and line of the first label that outruns the audio.
 */
export function withinAudio(
  labels: readonly LabelLine[],
  file: string,
  audioEnd: number,
  trimFinalPause = false,
): readonly LabelLine[] {
  const late = labels.find(({ end }) => end > audioEnd + OVERHANG);
  if (!late) return labels;
  const finalPause = late === labels.at(-1) && isPause(late) && late.start < audioEnd;
  if (finalPause && trimFinalPause) return labels.with(-1, { ...late, end: audioEnd });
  throw faultAt(
    file,
    late.line,
    `"${late.phoneme}" ends at ${secondsText(late.end)} s and outruns the audio, which ends at ${secondsText(audioEnd)} s.` +
      (finalPause ? ' If the files belong together, add --trim-final-pause.' : ''),
  );
}
