import { useEffect, useEffectEvent } from 'react';

/** By the key's place, so that a foot switch works under any keyboard layout. */
export function keyOf({ code, key, ctrlKey, altKey, shiftKey, metaKey }: KeyboardEvent): string {
  const held = [ctrlKey && 'Ctrl', altKey && 'Alt', shiftKey && 'Shift', metaKey && 'Meta'];
  return [...held.filter(Boolean), code || key].join('+');
}

export const keyName = (key: string): string => key.replace(/(Key|Digit)(?=\w$)/, '');

/** Outside dialogs and fields the key does nothing else, so that a foot cannot press Save. */
export function useTriggerKey(key: string, trigger: () => void): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const isTyping = (event.target as Element).closest('dialog, [type=number]');
    if (keyOf(event) !== key || isTyping) return;
    event.preventDefault();
    if (event.type === 'keydown' && !event.repeat) trigger();
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const type of ['keydown', 'keyup'] as const) {
      addEventListener(type, (event) => onKey(event), { capture: true, signal: listening.signal });
    }
    return () => listening.abort();
  }, []);
}
