import type { PointerEvent as ReactPointerEvent } from 'react';

export interface Gesture<Place> {
  move(to: Place): unknown;
  end?(at: Place): unknown;
  /** The browser took the pointer, to scroll. */
  cancel?(): unknown;
}

/** Follows a mouse, pen or finger from its press to its release. */
export function drag<Place>(
  event: ReactPointerEvent,
  placeOf: (event: { clientX: number; clientY: number }) => Place,
  begin: (at: Place) => Gesture<Place>,
): void {
  if (event.button !== 0 || !event.isPrimary) return;
  event.stopPropagation();
  const gesture = begin(placeOf(event));
  const listening = new AbortController();
  const on = (
    type: 'pointermove' | 'pointerup' | 'pointercancel',
    react: (at: Place) => unknown,
  ): void =>
    addEventListener(
      type,
      (later) => {
        if (later.pointerId !== event.pointerId) return;
        if (type !== 'pointermove') listening.abort();
        react(placeOf(later));
      },
      { signal: listening.signal },
    );
  on('pointermove', (to) => gesture.move(to));
  on('pointerup', (at) => gesture.end?.(at));
  on('pointercancel', () => gesture.cancel?.());
}
