// Praat's text formats, as its manual describes them under "TextGrid file formats".
import { join } from 'node:path';
import { InputError, type Result } from '@rima/contracts';
import { readText } from '@rima/media';

/** Times are in seconds. */
export interface TimedCycles {
  readonly clock: 'audio' | 'video';
  readonly start: number;
  readonly end: number;
  readonly cycles: readonly {
    readonly number: number;
    readonly opening: number;
    readonly peak: number | null;
    readonly closing: number;
    readonly end: number;
  }[];
}

type Interval = readonly [start: number, end: number, text: string];

/** In frames: ten times the rounding of cycles.csv. */
const SAME = 1e-4;

/** On the audio file's clock if the frames' place in it is known, so that Praat shows both in line. */
export async function readCycles(
  folder: string,
  { recording, audio }: Result,
): Promise<TimedCycles> {
  if (!recording) throw new InputError('The result is of sound alone, and has no glottal cycles.');
  const { fps, firstFrame, frames } = recording;
  if (!fps) {
    throw new InputError(
      'The result has no capture rate, so its cycles have no times. Analyse again with one.',
    );
  }
  const path = join(folder, 'cycles.csv');
  const [heading = [], ...rows] = (await readText(path, 'cycles'))
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  if (rows.length === 0) throw new InputError('The result has no cycles.');
  const columns = ['cycle', 'opening_frame', 'peak_frame', 'closing_frame', 'period_frames'];
  const table = rows.map((row) => {
    const [number = NaN, opening = NaN, peak = NaN, closing = NaN, period = NaN] = columns.map(
      (name) => Number(row[heading.indexOf(name)] || NaN),
    );
    return { number, opening, peak, closing, period };
  });
  const firstSample = audio?.firstFrameSample ?? null;
  const offset = firstSample === null ? 0 : firstSample / audio!.sampleRate;
  const time = (frame: number): number => offset + frame / fps;
  const cycles = table.map(({ number, opening, peak, closing, period }, i) => {
    const next = table[i + 1]?.opening ?? Infinity;
    if (!(period > 0 && opening + period < next + SAME && Number.isFinite(number + closing)))
      throw new InputError(`Line ${i + 2} is not as Rima wrote it: ${path}`);
    const end = next - opening - period < SAME ? next : opening + period;
    return {
      number,
      opening: time(opening),
      peak: peak > opening && peak < closing ? time(peak) : null,
      closing: time(closing > end - SAME ? end : Math.max(opening, closing)),
      end: time(end),
    };
  });
  return {
    clock: firstSample === null ? 'video' : 'audio',
    start: Math.min(0, cycles[0]!.opening),
    end: Math.max(time(firstFrame + frames), cycles.at(-1)!.end),
    cycles,
  };
}

function praatFile(kind: string, { start, end }: TimedCycles, lines: readonly string[]): string {
  const head = ['File type = "ooTextFile"', `Object class = "${kind}"`, ''];
  return [...head, `xmin = ${start}`, `xmax = ${end}`, ...lines, ''].join('\n');
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `    ${line}`);

/** A tier's intervals leave no gap. */
function filled(intervals: readonly Interval[], { start, end }: TimedCycles): Interval[] {
  const gaps = [...intervals, [end, end, ''] as const].flatMap((interval, i): Interval[] => [
    [intervals[i - 1]?.[1] ?? start, interval[0], ''],
    interval,
  ]);
  return gaps.filter(([from, to]) => to > from);
}

export function toTextGrid(timed: TimedCycles): string {
  const { cycles, start, end } = timed;
  const tier = (kind: string, name: string, noun: string, items: string[][]): string[] => [
    ...[`class = "${kind}"`, `name = "${name}"`, `xmin = ${start}`, `xmax = ${end}`],
    `${noun}: size = ${items.length}`,
    ...items.flatMap((lines, i) => [`${noun} [${i + 1}]:`, ...indented(lines)]),
  ];
  const intervalTier = (name: string, intervals: Interval[]): string[] =>
    tier(
      'IntervalTier',
      name,
      'intervals',
      filled(intervals, timed).map(([from, to, text]) => [
        `xmin = ${from}`,
        `xmax = ${to}`,
        `text = "${text}"`,
      ]),
    );
  const tiers = [
    intervalTier(
      'cycle',
      cycles.map((cycle) => [cycle.opening, cycle.end, String(cycle.number)]),
    ),
    intervalTier(
      'glottis',
      cycles.flatMap((cycle): Interval[] => [
        [cycle.opening, cycle.closing, 'open'],
        [cycle.closing, cycle.end, 'closed'],
      ]),
    ),
    tier(
      'TextTier',
      'peak',
      'points',
      cycles.flatMap(({ peak, number }) =>
        peak === null ? [] : [[`number = ${peak}`, `mark = "${number}"`]],
      ),
    ),
  ];
  return praatFile('TextGrid', timed, [
    ...['tiers? <exists>', `size = ${tiers.length}`, 'item []:'],
    ...indented(tiers.flatMap((lines, i) => [`item [${i + 1}]:`, ...indented(lines)])),
  ]);
}

/** Each opening, and the end of the last cycle of each run. */
export function toPointProcess(timed: TimedCycles): string {
  const times = [...new Set(timed.cycles.flatMap(({ opening, end }) => [opening, end]))];
  return praatFile('PointProcess', timed, [
    `nt = ${times.length}`,
    't []:',
    ...indented(times.map((time, i) => `t [${i + 1}] = ${time}`)),
  ]);
}
