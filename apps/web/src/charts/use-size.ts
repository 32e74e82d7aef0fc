import type { Size } from '@rima/contracts';
import { useCallback, useState, type RefCallback } from 'react';

export function useSize(): [RefCallback<HTMLElement>, Size] {
  const [size, setSize] = useState({ width: 0, height: 0 });
  const watch = useCallback((element: HTMLElement) => {
    const observer = new ResizeObserver(() =>
      setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [watch, size];
}
