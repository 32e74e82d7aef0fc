import type { ReactNode } from 'react';

/** From Okabe and Ito's colours for colour-blind eyes. Shapes tell the series apart in print. */
const COLOURS = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#777',
  '#999933',
];
const SHAPES = [
  'm-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0',
  'm-4-4h8v8h-8z',
  'm0-5.5l5.5 9.5h-11z',
  'm0-6l6 6l-6 6l-6-6z',
];

export const seriesColour = (index: number): string => COLOURS[index % COLOURS.length]!;

export function Marker({ index, y }: { index: number; y: number }): ReactNode {
  return <path d={`M0 ${y}${SHAPES[index % SHAPES.length]}`} fill={seriesColour(index)} />;
}

export function Legend({ names }: { names: readonly string[] }): ReactNode {
  return (
    <div className="row key">
      {names.map((name, index) => (
        <span key={index}>
          <svg viewBox="-7 -7 14 14" width={14} height={14} aria-hidden>
            <Marker index={index} y={0} />
          </svg>{' '}
          {name}
        </span>
      ))}
    </div>
  );
}
