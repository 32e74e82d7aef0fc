import { extent, nice, ticks } from 'd3-array';
import type { ReactNode } from 'react';
import { Marker, seriesColour } from './series';
import { scale } from './scale';
import { useSize } from './use-size';

export interface Point {
  readonly x: number;
  readonly y: number;
  readonly low?: number | null;
  readonly high?: number | null;
  /** The single values behind a mean. */
  readonly takes?: readonly number[];
  readonly title: string;
}

interface Span {
  readonly from: number;
  readonly to: number;
}

interface Props {
  readonly label: string;
  readonly unit?: string;
  readonly series: readonly (readonly Point[])[];
  /** Where labels would overlap, the later one is left out. */
  readonly xTicks: readonly { x: number; label: string }[];
  readonly events?: readonly (Span & { label: string })[];
  readonly band?: Span;
  /** The axis reaches at least this far, so that a trifle does not fill it. */
  readonly reach?: readonly number[];
  readonly hasZeroLine?: boolean;
  /** The series' names, for the saved plot. */
  readonly names?: readonly string[];
  readonly height?: number;
}

const MARGIN = { left: 54, right: 8, top: 22, bottom: 26 };
const INSET = 42;
const LETTER_WIDTH = 6.6;
const DODGE = 10;

const isNumber = (value: number | null | undefined): value is number => typeof value === 'number';

function spaced<Label extends { label: string }>(
  labels: readonly Label[],
  at: (label: Label) => number,
): Label[] {
  let taken = -Infinity;
  return labels.filter((label) => {
    const half = (LETTER_WIDTH * label.label.length) / 2;
    if (at(label) - half < taken) return false;
    taken = at(label) + half;
    return true;
  });
}

/** Means with their intervals, joined from visit to visit. */
export function PointChart({
  label,
  unit,
  series,
  xTicks,
  events = [],
  band,
  reach = [],
  hasZeroLine,
  names = [],
  height = 210,
}: Props): ReactNode {
  const [host, { width }] = useSize();
  const values = series.flat().flatMap(({ y, low, high, takes = [] }) => [y, low, high, ...takes]);
  const [least = 0, most = 1] = extent(
    [...values, ...reach, band?.from, band?.to, hasZeroLine ? 0 : null].filter(isNumber),
  );
  const spare = least === most ? Math.abs(least) / 10 || 1 : 0;
  const domain = nice(least === 0 ? 0 : least - spare, most + spare, 4);
  const { left, top } = MARGIN;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const y = scale(domain, bottom - 6, top + 6);
  const x = scale(
    extent([...xTicks.map((tick) => tick.x), ...events.flatMap(({ from, to }) => [from, to])]),
    left + INSET,
    right - INSET,
  );
  const middle = ({ from, to }: Span): number => x((from + to) / 2);
  return (
    <div ref={host} className="chart" style={{ height }}>
      {width > 0 && (
        <svg
          width={width}
          height={height}
          role="img"
          aria-label={label}
          data-full-height={height + 18 * names.length}
        >
          {names.map((name, index) => (
            <g key={index} transform={`translate(${left} ${height + 9 + 18 * index})`}>
              <Marker index={index} y={0} />
              <text x={12} y={4}>
                {name}
              </text>
            </g>
          ))}
          {band && (
            <rect
              className="band"
              x={left}
              width={right - left}
              y={y(band.to)}
              height={y(band.from) - y(band.to)}
            />
          )}
          <text x={left - 8} y={12} textAnchor="end">
            {unit}
          </text>
          {ticks(...domain, 4).map((tick) => (
            <g key={tick}>
              <line
                className={hasZeroLine && tick === 0 ? 'zero' : 'grid'}
                x1={left}
                x2={right}
                y1={y(tick)}
                y2={y(tick)}
              />
              <text x={left - 8} y={y(tick) + 4} textAnchor="end">
                {String(tick).replace('-', '−')}
              </text>
            </g>
          ))}
          {events.map(({ from, to, label }, index) => (
            <rect
              key={index}
              className={from === to ? 'event' : 'event long'}
              x={x(from) - 1}
              width={x(to) - x(from) + 2}
              y={top}
              height={bottom - top}
            >
              <title>{label}</title>
            </rect>
          ))}
          {spaced(events, middle).map((event, index) => (
            <text key={index} className="event" x={middle(event)} y={top - 6} textAnchor="middle">
              {event.label}
            </text>
          ))}
          {spaced(xTicks, (tick) => x(tick.x)).map((tick) => (
            <text key={tick.x} x={x(tick.x)} y={height - 6} textAnchor="middle">
              {tick.label}
            </text>
          ))}
          {series.map((points, index) => (
            <g
              key={index}
              color={seriesColour(index)}
              transform={`translate(${DODGE * (index - (series.length - 1) / 2)})`}
            >
              <polyline points={points.map((point) => `${x(point.x)},${y(point.y)}`).join(' ')} />
              {points.map(({ low, high, takes, title, ...point }, order) => (
                <g key={order} transform={`translate(${x(point.x)})`}>
                  <title>{title}</title>
                  {isNumber(low) && isNumber(high) && (
                    <path className="interval" d={`M-4 ${y(low)}h8m-4 0V${y(high)}m-4 0h8`} />
                  )}
                  {takes &&
                    takes.length > 1 &&
                    takes.map((take, i) => <circle key={i} className="take" cy={y(take)} r={3} />)}
                  <Marker index={index} y={y(point.y)} />
                </g>
              ))}
            </g>
          ))}
        </svg>
      )}
    </div>
  );
}
