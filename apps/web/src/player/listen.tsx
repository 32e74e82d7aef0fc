import { useRef, useState, type ReactNode } from 'react';
import { apiUrl } from '../api/client';
import { IconButton } from '../ui/icon-button';
import { useKeys } from '../ui/keys';
import { Problem } from '../ui/states';

/** The voice at its own speed. */
export function Listen({ folder }: { folder: string }): ReactNode {
  const audio = useRef<HTMLAudioElement>(null);
  const [state, setState] = useState<'silent' | 'sounding' | 'failed'>('silent');
  const toggle = (): void => {
    const sound = audio.current!;
    if (!sound.paused) return sound.pause();
    sound.load();
    // A failure raises the element's error event, and a pause while it loads is none.
    sound.play().catch(() => undefined);
  };
  useKeys({ listen: toggle });
  return (
    <>
      <IconButton
        name="Listen to the voice"
        icon="sound"
        aria-pressed={state === 'sounding'}
        onClick={toggle}
      />
      <audio
        ref={audio}
        src={apiUrl(`${folder}/voice.wav`)}
        preload="none"
        onPlay={() => setState('sounding')}
        onPause={() => setState('silent')}
        onError={() => setState('failed')}
      />
      {state === 'failed' && <Problem>The sound could not be loaded.</Problem>}
    </>
  );
}
