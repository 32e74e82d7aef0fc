import { pitchName, type ExerciseResult } from '@rima/contracts';
import { nice, range, ticks } from 'd3-array';
import type { ReactNode } from 'react';
import { scale } from '../charts/scale';
import { useSize } from '../charts/use-size';
import { rounded } from './words';

const HEIGHT = 240;
const MARGIN = { left: 54, right: 8, top: 26, bottom: 26 };
const LABEL_WIDTH = 32;

/** A bar for each semitone that was held, from its softest level to its loudest. */
export function ProfileChart({
  result: { profile, levelUnit },
}: {
  result: ExerciseResult;
}): ReactNode {
  const [host, { width }] = useSize();
  const [low, high] = [profile[0]!.pitch - 1, profile.at(-1)!.pitch + 1];
  const levels = profile.flatMap(({ softest, loudest }) => [softest, loudest]);
  const domain = nice(Math.min(...levels) - 5, Math.max(...levels) + 5, 4);
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const x = scale([low - 0.5, high + 0.5], left, right);
  const y = scale(domain, HEIGHT - MARGIN.bottom, MARGIN.top);
  const semitone = x(1) - x(0);
  const bar = Math.min(18, 0.7 * semitone);
  const every = [1, 2, 3, 4, 6].find((step) => step * semitone >= LABEL_WIDTH) ?? 12;
  const told = profile.map(
    ({ pitch, softest, loudest }) =>
      `${pitchName(pitch)} from ${rounded(softest, levelUnit)} to ${rounded(loudest, levelUnit)} ${levelUnit}`,
  );
  return (
    <div ref={host} className="chart" style={{ height: HEIGHT }}>
      {width > 0 && (
        <svg
          width={width}
          height={HEIGHT}
          role="img"
          aria-label={`Voice range profile: ${told.join(', ')}`}
        >
          <text x={left - 8} y={12} textAnchor="end">
            {levelUnit}
          </text>
          {ticks(...domain, 4).map((tick) => (
            <g key={tick}>
              <line className="grid" x1={left} x2={right} y1={y(tick)} y2={y(tick)} />
              <text x={left - 8} y={y(tick) + 4} textAnchor="end">
                {String(tick).replace('-', '−')}
              </text>
            </g>
          ))}
          {range(every * Math.ceil(low / every), high + 1, every).map((key) => (
            <text key={key} x={x(key)} y={HEIGHT - 6} textAnchor="middle">
              {pitchName(key)}
            </text>
          ))}
          {profile.map(({ pitch, softest, loudest }, i) => (
            <rect
              key={pitch}
              className="held"
              x={x(pitch) - bar / 2}
              width={bar}
              y={y(loudest) - 1}
              height={y(softest) - y(loudest) + 2}
              rx={1}
            >
              <title>{told[i]}</title>
            </rect>
          ))}
        </svg>
      )}
    </div>
  );
}
