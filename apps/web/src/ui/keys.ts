import { useEffect, useEffectEvent } from 'react';

/** Each key and what it does. The help sheet is made from this. */
export const KEYS = {
  help: ['?', 'This sheet'],
  find: ['/', 'Find a patient'],
  theme: ['D', 'Dark or light'],
  play: ['Space', 'Play or pause'],
  back: ['←', 'Previous frame'],
  forward: ['→', 'Next frame'],
  cycleBack: ['Shift ←', 'Previous cycle'],
  cycleForward: ['Shift →', 'Next cycle'],
  loop: ['L', 'Loop this cycle'],
  slower: [',', 'Slower'],
  quicker: ['.', 'Quicker'],
  zoomIn: ['+', 'Zoom the plots in'],
  zoomOut: ['-', 'Zoom the plots out'],
  whole: ['0', 'Plot the whole recording'],
  outline: ['O', 'Outline'],
  midline: ['M', 'Midline'],
  closeUp: ['Z', 'Close-up'],
  turn: ['R', 'Rotate'],
  snapshot: ['S', 'Save a snapshot'],
  listen: ['V', 'Listen to the voice'],
  undo: ['Ctrl Z', 'Undo a correction'],
  redo: ['Ctrl Y', 'Redo it'],
} as const;

const NAMES: Record<string, string> = { ' ': 'Space', ArrowLeft: '←', ArrowRight: '→' };

function nameOf({ key, shiftKey, ctrlKey, metaKey }: KeyboardEvent): string {
  const name = NAMES[key] ?? key.toUpperCase();
  return ctrlKey || metaKey
    ? `Ctrl ${name}`
    : shiftKey && key.startsWith('Arrow')
      ? `Shift ${name}`
      : name;
}

/** Whether the focused element has its own use for the key. */
function isTaken({ target, key, shiftKey }: KeyboardEvent): boolean {
  const element = target as Element;
  if (element.closest('dialog')) return true;
  if (element.matches('[type=range], [type=radio]')) return key.startsWith('Arrow') && !shiftKey;
  if (element.matches('button, summary, [type=checkbox]')) return key === ' ';
  return element.matches('input, textarea, select');
}

export function useKeys(actions: Partial<Record<keyof typeof KEYS, () => unknown>>): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const [, act] =
      Object.entries(actions).find(([id]) => KEYS[id as keyof typeof KEYS][0] === nameOf(event)) ??
      [];
    if (!act || event.altKey || isTaken(event)) return;
    event.preventDefault();
    act();
  });
  useEffect(() => {
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}
