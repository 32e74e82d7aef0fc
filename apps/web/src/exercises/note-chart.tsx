import { EXERCISE_STEP, pitchName } from '@rima/contracts';
import type { Exercise, ExerciseNote, ExerciseResult } from '@rima/contracts';
import { extent, quantile, range, tickStep } from 'd3-array';
import { memo, type ReactNode } from 'react';
import { scale, type Scale } from '../charts/scale';
import { useSize } from '../charts/use-size';
import { signedCents } from './words';

const MARGIN = { left: 40, right: 8, top: 26, bottom: 42 };
/** A long exercise goes on in further rows, like a score. */
const LEAST_PIXELS_A_SECOND = 36;
const LETTER_WIDTH = 7;
const BLACK_KEYS = [1, 3, 6, 8, 10];
/** In seconds, before the first note and after the last. */
const LEAD = 0.4;
/** A note that is bent further is drawn as its curve alone. */
const GLIDE_CENTS = 200;
const AS_WRITTEN = { startSeconds: 0, stretch: 1, octaves: 0 };

interface Props {
  readonly exercise: Exercise;
  readonly result?: ExerciseResult;
  /** The time that is sounding. Only its row and the next are then shown. */
  readonly cursor?: number;
}

interface RowProps extends Omit<Props, 'cursor'> {
  readonly from: number;
  readonly to: number;
  readonly low: number;
  readonly high: number;
  readonly width: number;
  readonly height: number;
}

const timeScale = (from: number, to: number, width: number): Scale =>
  scale([from, to], MARGIN.left, width - MARGIN.right);

/** The notes where they were sung: at the singer's tempo, and in the singer's octave. */
function placed({ notes }: Exercise, result?: ExerciseResult): ExerciseNote[] {
  const { stretch, octaves } = result?.alignment ?? AS_WRITTEN;
  return notes.map((note) => ({
    ...note,
    start: stretch * note.start,
    end: stretch * note.end,
    pitch: note.pitch + 12 * octaves,
  }));
}

/** A line through the points, broken at each that is missing. */
function pathOf(points: readonly ([number, number] | null)[]): string {
  return points
    .map((point, i) =>
      point ? (points[i - 1] ? 'L' : 'M') + point.map((at) => at.toFixed(1)) : '',
    )
    .join('');
}

const Row = memo(function Row({ exercise, result, from, to, low, high, width, height }: RowProps) {
  const [left, right, top] = [MARGIN.left, width - MARGIN.right, MARGIN.top];
  const bottom = height - MARGIN.bottom;
  const x = timeScale(from, to, width);
  const y = scale([low - 0.5, high + 0.5], bottom, top);
  const semitone = y(0) - y(1);
  const point = (seconds: number, pitch: number | null): [number, number] | null =>
    pitch !== null && seconds >= from && seconds <= to && pitch >= low - 0.5 && pitch <= high + 0.5
      ? [x(seconds), y(pitch)]
      : null;
  const every = [1, 2, 3, 4, 6].find((keys) => keys * semitone >= 13) ?? 12;
  const step = Math.max(1, tickStep(0, to - from, width / 110));
  const { startSeconds, stretch } = result?.alignment ?? AS_WRITTEN;
  return (
    <>
      {range(low, high + 1).map((key) => (
        <g key={key}>
          {BLACK_KEYS.includes(key % 12) && (
            <rect
              className="black-key"
              x={left}
              width={right - left}
              y={y(key + 0.5)}
              height={semitone}
            />
          )}
          {key % every === 0 && (
            <text x={left - 6} y={y(key) + 4} textAnchor="end">
              {pitchName(key)}
            </text>
          )}
        </g>
      ))}
      <path className="grid" d={`M${left} ${top}H${right}M${left} ${bottom}H${right}`} />
      {range(step * Math.ceil(Math.max(0, from) / step), to - LEAD / 2, step).map((tick) => (
        <text key={tick} x={x(tick)} y={height - 8} textAnchor="middle">
          {tick} s
        </text>
      ))}
      {placed(exercise, result).map(({ start, end, pitch, lyrics, bend, loudness }, i) => {
        if (end <= from || start >= to) return null;
        const [first, last] = [x(Math.max(from, start)), x(Math.min(to, end))];
        const fits = (text: string): boolean => LETTER_WIDTH * text.length <= last - first;
        const cents = result?.notes[i]?.error.value ?? null;
        const at = (index: number): number => start + stretch * index * EXERCISE_STEP;
        const isGlide = bend?.some((each) => Math.abs(each) > GLIDE_CENTS);
        const isSoft = loudness?.every((db) => db <= -6);
        return (
          <g key={i}>
            {!isGlide && (
              <rect
                className={isSoft ? 'written soft' : 'written'}
                x={first}
                width={Math.max(1, last - first - 1)}
                y={y(pitch + 0.5)}
                height={semitone}
                rx={3}
              />
            )}
            <path
              className={isGlide ? 'wanted glide' : 'wanted'}
              d={pathOf(
                bend?.map((each, index) => point(at(index), pitch + each / 100)) ?? [
                  [first, y(pitch)],
                  [last - 1, y(pitch)],
                ],
              )}
            />
            {fits(lyrics) && (
              <text className="lyric" x={(first + last) / 2} y={bottom + 15} textAnchor="middle">
                {lyrics}
                {isSoft && fits(`${lyrics} (soft)`) && ' (soft)'}
              </text>
            )}
            {cents !== null && fits(signedCents(cents)) && (
              <text className="lyric" x={(first + last) / 2} y={top - 5} textAnchor="middle">
                {signedCents(cents)}
              </text>
            )}
          </g>
        );
      })}
      {result && (
        <>
          <text x={left - 6} y={top - 5} textAnchor="end">
            cents
          </text>
          <path
            className="sung"
            d={pathOf(
              result.pitch.map((pitch, i) => point(i * EXERCISE_STEP - startSeconds, pitch)),
            )}
          />
        </>
      )}
    </>
  );
});

/** The notes as a piano roll, and over them the pitch that was sung. */
export function NoteChart({ exercise, result, cursor }: Props): ReactNode {
  const [host, { width }] = useSize();
  const notes = placed(exercise, result);
  const written = notes.flatMap(({ pitch, bend = [] }) => [
    pitch,
    ...bend.map((cents) => pitch + cents / 100),
  ]);
  // The tracker's rare slips are left outside.
  const sung = [0.02, 0.98].flatMap((share) => quantile(result?.pitch ?? [], share) ?? []);
  const [least = 0, most = 0] = extent([...written, ...sung]);
  const [low, high] = [Math.round(least) - 2, Math.round(most) + 2];

  const seconds = notes.at(-1)!.end + 2 * LEAD;
  const count = Math.ceil((seconds * LEAST_PIXELS_A_SECOND) / Math.max(width, 300));
  const span = seconds / count;
  const plotted = Math.max(150, Math.min(count > 1 ? 220 : 320, 24 * (high - low + 1)));
  const height = plotted + MARGIN.top + MARGIN.bottom;
  const now = Math.max(0, Math.min(count - 1, Math.floor(((cursor ?? 0) + LEAD) / span)));
  const first = Math.max(0, Math.min(now, count - 2));
  const rows = range(count).slice(...(cursor === undefined ? [] : [first, first + 2]));
  const names = notes.slice(0, 30).map(({ pitch }) => pitchName(pitch));
  return (
    <div ref={host} className="chart" style={{ height: height * rows.length }}>
      {width > 0 && (
        <svg
          width={width}
          height={height * rows.length}
          role="img"
          aria-label={`${result ? 'Sung pitch over the notes' : 'The notes'}: ${names.join(', ')}${notes.length > names.length ? ' …' : ''}`}
        >
          {rows.map((row, place) => {
            const [from, to] = [row * span - LEAD, (row + 1) * span - LEAD];
            const at =
              cursor === undefined || row !== now
                ? undefined
                : Math.max(from, Math.min(to, cursor));
            return (
              <g key={row} transform={`translate(0 ${place * height})`}>
                <Row {...{ exercise, result, from, to, low, high, width, height }} />
                {at !== undefined && (
                  <path
                    className="now"
                    d={`M${timeScale(from, to, width)(at)} ${MARGIN.top}v${plotted}`}
                  />
                )}
              </g>
            );
          })}
        </svg>
      )}
    </div>
  );
}
