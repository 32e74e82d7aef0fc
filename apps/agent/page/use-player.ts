import type { FrameRange } from '@rima/contracts';
import { useEffect, useEffectEvent, useRef, useState, type RefObject } from 'react';
import type { OpenTake } from '../src/view';
import { getPixels } from './client';
import { paint } from './picture';

const STEP_MS = 30;
const RETRY_MS = 500;

interface Player {
  readonly canvas: RefObject<HTMLCanvasElement | null>;
  readonly frame: number;
  readonly isPlaying: boolean;
  seek(frame: number): void;
  setPlaying(isPlaying: boolean): void;
}

/** Fetches one frame at a time from the camera's memory, always the latest that is wanted. */
export function usePlayer({ id, format }: OpenTake, range: FrameRange): Player {
  const canvas = useRef<HTMLCanvasElement>(null);
  const shown = useRef(-1);
  const [frame, setFrame] = useState(0);
  const [isPlaying, setPlaying] = useState(false);
  const step = useEffectEvent(async (): Promise<void> => {
    if (shown.current !== frame) {
      paint(canvas.current, (await getPixels(`/take/${id}/frames/${frame}`))!, format);
      shown.current = frame;
    }
    const next = frame >= range.start && frame + 1 < range.end ? frame + 1 : range.start;
    if (isPlaying) setFrame((now) => (now === frame ? next : now));
  });
  useEffect(() => {
    let isOpen = true;
    const again = (ms: number): void => void setTimeout(() => isOpen && loop(), ms);
    const loop = (): void =>
      void step().then(
        () => again(STEP_MS),
        () => again(RETRY_MS),
      );
    loop();
    return () => void (isOpen = false);
  }, []);
  const seek = (to: number): void => {
    setPlaying(false);
    setFrame(to);
  };
  return { canvas, frame, isPlaying, seek, setPlaying };
}
