import type { ButtonHTMLAttributes, ReactNode } from 'react';

const LENS = 'M11.5 7a4.5 4.5 0 1 1-9 0a4.5 4.5 0 1 1 9 0M10.3 10.3L14 14M5 7h4';

/** Strokes on a square of 16. */
const ICONS = {
  back: 'M10 3L5 8l5 5',
  forward: 'M6 3l5 5l-5 5',
  cycleBack: 'M8 3L3 8l5 5M13 3L8 8l5 5',
  cycleForward: 'M8 3l5 5l-5 5M3 3l5 5l-5 5',
  loop: 'M2.5 8V7a3 3 0 0 1 3-3H13l-2-2m2 2l-2 2M13.5 8v1a3 3 0 0 1-3 3H3l2 2m-2-2l2-2',
  zoomIn: `${LENS}M7 5v4`,
  zoomOut: LENS,
  turn: 'M13 9a5 5 0 1 1-1.4-4.5L13.5 6M13.5 2.5V6H10',
  adjust: 'M2 5h12M2 11h12M6 3v4M10.5 9v4',
  camera: 'M2 5h3l1-2h4l1 2h3v8H2zM10 8.8a2 2 0 1 1-4 0a2 2 0 1 1 4 0',
  sound: 'M2 6h3l3-3v10l-3-3H2zM10.5 6a3 3 0 0 1 0 4M12.5 4a6 6 0 0 1 0 8',
  moon: 'M13.5 9.5A6 6 0 1 1 6.5 2.5a5 5 0 0 0 7 7z',
  help: 'M5.5 5.5a2.5 2.5 0 1 1 3.6 2.3Q8 8.4 8 10M8 13v.1',
  close: 'M4 4l8 8M12 4l-8 8',
};

export function IconButton({
  name,
  icon,
  ...button
}: {
  name: string;
  icon: keyof typeof ICONS;
} & ButtonHTMLAttributes<HTMLButtonElement>): ReactNode {
  return (
    <button type="button" className="icon" aria-label={name} title={name} {...button}>
      <svg viewBox="0 0 16 16" aria-hidden>
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}
