import type { FrameOutline, View } from '@rima/contracts';
import { useEffect, useRef, useState, type RefObject } from 'react';
import { flushSync } from 'react-dom';
import { FrameSource } from './frame-source';

export interface Player {
  /** The index that was asked for; `shown` follows it. */
  readonly wanted: number;
  /** What is on the canvas. */
  readonly shown?: { readonly index: number; readonly outline?: FrameOutline };
  readonly error?: Error;
  readonly playing: boolean;
  readonly speed: number;
  /** Pauses there. */
  seek(index: number): void;
  setPlaying(playing: boolean): void;
  setSpeed(framesPerSecond: number): void;
}

/** Shows every frame in turn, and slows down rather than skip one. */
export function usePlayer(
  folder: string,
  view: View,
  canvas: RefObject<HTMLCanvasElement | null>,
  first: number,
): Player {
  const [wanted, setWanted] = useState(first);
  const [shown, setShown] = useState<Player['shown']>();
  const [error, setError] = useState<Error>();
  const [playing, setPlaying] = useState(false);
  const [speed, setSpeed] = useState(15);
  const loader = useRef<{ source: FrameSource; busy: boolean; askedAt: number }>(undefined);

  useEffect(() => {
    const source = new FrameSource(folder, view);
    loader.current = { source, busy: false, askedAt: 0 };
    return () => source.close();
  }, [folder, view]);

  useEffect(() => {
    const state = loader.current!;
    if (state.busy || shown?.index === wanted) return;
    Object.assign(state, { busy: true, askedAt: performance.now() });
    state.source.load(wanted).then((outline) => {
      state.busy = false;
      if (!canvas.current) return;
      paint(canvas.current, state.source.video);
      // In the same task as the picture, so that no repaint shows one without the other.
      flushSync(() => setShown({ index: wanted, outline }));
    }, setError);
  }, [wanted, shown, canvas]);

  useEffect(() => {
    if (!playing || shown?.index !== wanted) return;
    const wait = loader.current!.askedAt + 1000 / speed - performance.now();
    const timer = setTimeout(() => setWanted((wanted + 1) % view.frames), wait);
    return () => clearTimeout(timer);
  }, [playing, shown, wanted, speed, view]);

  const seek = (index: number): void => {
    setPlaying(false);
    setWanted(Math.max(0, Math.min(view.frames - 1, index)));
  };
  return { wanted, shown, error, playing, speed, seek, setPlaying, setSpeed };
}

function paint(canvas: HTMLCanvasElement, video: HTMLVideoElement): void {
  if (canvas.width !== video.videoWidth) canvas.width = video.videoWidth;
  if (canvas.height !== video.videoHeight) canvas.height = video.videoHeight;
  canvas.getContext('2d')?.drawImage(video, 0, 0);
}
