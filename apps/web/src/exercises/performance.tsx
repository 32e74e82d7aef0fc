import { useEffect, useState, type ReactNode } from 'react';
import { NoteChart } from './note-chart';
import type { Running } from './use-stage';

const QUIETEST_DB = -60;

/** The notes with a moving cursor, and in a take the count-in and the microphone's level. */
export function Performance({ running }: { running: Running }): ReactNode {
  const [{ seconds, peak }, setNow] = useState({ seconds: running.seconds(), peak: 0 });
  useEffect(() => {
    const timer = setInterval(
      () => setNow({ seconds: running.seconds(), peak: running.peak?.() ?? 0 }),
      40,
    );
    return () => clearInterval(timer);
  }, [running]);
  const cue = seconds < 0 ? `Stay silent: ${Math.ceil(-seconds)}` : 'Sing';
  return (
    <>
      <div className="row cue">
        <strong role="status">{running.peak ? cue : 'Listen'}</strong>
        {running.peak && (
          <meter
            aria-label="Microphone level"
            min={QUIETEST_DB}
            max={0}
            high={-3}
            optimum={-20}
            value={Math.max(QUIETEST_DB, 20 * Math.log10(peak))}
          />
        )}
      </div>
      <NoteChart exercise={running.exercise} cursor={seconds} />
    </>
  );
}
