import { ticks } from 'd3-array';
import { useId, type ReactNode } from 'react';
import { SavePlot } from '../charts/export';
import { scale, type Scale } from '../charts/scale';
import { useSize } from '../charts/use-size';

export interface Axis {
  readonly label: string;
  readonly domain: readonly [number, number];
  /** Words in place of numbers. */
  readonly marks?: readonly { at: number; text: string }[];
}

export interface Scales {
  readonly x: Scale;
  readonly y: Scale;
  readonly width: number;
  readonly height: number;
}

export interface PlotProps {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly height: number;
  /** Where plots share an axis, only the lowest shows it. A saved plot always does. */
  readonly hidesX?: boolean;
  readonly legend?: readonly { name: string; kind: string }[];
  /** Stands beside the title. */
  readonly note?: ReactNode;
  /** Lies over the plot's area, and is not saved with it. */
  readonly over?: ReactNode;
  readonly children: (scales: Scales) => ReactNode;
}

const [LEFT, RIGHT, TOP, FOOT, LEGEND] = [62, 4, 4, 34, 20];

function marksOf({ domain, marks }: Axis, count: number): NonNullable<Axis['marks']> {
  return marks ?? ticks(...domain, count).map((at) => ({ at, text: String(at).replace('-', '−') }));
}

export function Plot({
  title,
  x: xAxis,
  y: yAxis,
  height,
  hidesX,
  legend = [],
  note,
  over,
  children,
}: PlotProps): ReactNode {
  const [host, size] = useSize();
  const clip = useId().replace(/\W/g, '');
  const width = size.width - LEFT - RIGHT;
  const [x, y] = [scale(xAxis.domain, 0, width), scale(yAxis.domain, height, 0)];
  const xMarks = marksOf(xAxis, Math.max(2, width / 90));
  const outer = TOP + height + (hidesX ? TOP : FOOT);
  return (
    <figure className="plot" aria-label={title}>
      <figcaption>
        <b>{title}</b>
        {note ??
          legend.map(({ name, kind }) => (
            <span key={kind} className={`swatch ${kind}`}>
              {name}
            </span>
          ))}
        <SavePlot title={title} />
      </figcaption>
      <div ref={host} className="chart" style={{ height: outer }}>
        {width > 0 && (
          <svg
            width={size.width}
            height={outer}
            data-full-height={TOP + height + FOOT + (legend.length && LEGEND)}
            role="img"
            aria-label={`${title}: ${yAxis.label} over ${xAxis.label}`}
          >
            <g transform={`translate(${LEFT} ${TOP})`}>
              <clipPath id={clip}>
                <rect width={width} height={height} />
              </clipPath>
              {marksOf(yAxis, Math.max(3, height / 40)).map(({ at, text }) => (
                <g key={at} transform={`translate(0 ${y(at)})`}>
                  <line className="grid" x2={width} />
                  <text x={-6} y={4} textAnchor="end">
                    {text}
                  </text>
                </g>
              ))}
              <text
                transform={`translate(${11 - LEFT} ${height / 2}) rotate(-90)`}
                textAnchor="middle"
              >
                {yAxis.label}
              </text>
              {xMarks.map(({ at }) => (
                <line key={at} className="grid" x1={x(at)} x2={x(at)} y2={height + TOP} />
              ))}
              <g clipPath={`url(#${clip})`}>{children({ x, y, width, height })}</g>
              <g transform={`translate(0 ${height + TOP})`}>
                {xMarks.map(({ at, text }) => (
                  <text
                    key={at}
                    x={x(at)}
                    y={13}
                    textAnchor={x(at) > width - 14 ? 'end' : 'middle'}
                  >
                    {text}
                  </text>
                ))}
                <text x={width / 2} y={27} textAnchor="middle">
                  {xAxis.label}
                </text>
                {legend.map(({ name, kind }, index) => (
                  <g key={kind} transform={`translate(${125 * index} ${FOOT + 4})`}>
                    <path className={`trace ${kind}`} d="M0 0h20" />
                    <text x={25} y={4}>
                      {name}
                    </text>
                  </g>
                ))}
              </g>
            </g>
          </svg>
        )}
        {over && (
          <div className="over" style={{ inset: `${TOP}px ${RIGHT}px auto ${LEFT}px`, height }}>
            {over}
          </div>
        )}
      </div>
    </figure>
  );
}
