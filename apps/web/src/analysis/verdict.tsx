import { RATE_SOURCES, type FrameRange, type Result } from '@rima/contracts';
import type { ReactNode } from 'react';
import { counted, formatFrames, formatRate } from '../ui/words';
import { VERDICTS } from './status';

function factsOf({
  frames,
  width,
  height,
  fps,
  fpsSource,
  steadyFrames,
}: NonNullable<Result['recording']>): string {
  return [
    `${counted(frames, 'frame')} of ${width} × ${height}`,
    formatRate(fps) + (fpsSource && fpsSource !== 'user' ? `, ${RATE_SOURCES[fpsSource]}` : ''),
    steadyFrames && `Measured on ${formatFrames(steadyFrames)}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export function Verdict({
  result: { quality, recording, audio },
  onJump,
  children,
}: {
  result: Result;
  onJump: (frames: FrameRange) => void;
  children: ReactNode;
}): ReactNode {
  return (
    <section className={`verdict ${quality.status}`} aria-label="Quality">
      <header>
        <h2>{VERDICTS[quality.status]}</h2>
        {recording && <span className="muted">{factsOf(recording)}</span>}
        {!recording && audio && (
          <span className="muted">
            Sound alone, at {audio.sampleRate / 1000} kHz · Measured from{' '}
            {audio.startSeconds.toFixed(2)} to {audio.endSeconds.toFixed(2)} s
          </span>
        )}
      </header>
      {quality.findings.length > 0 && (
        <ul>
          {quality.findings.map(({ severity, message, advice, frames }, index) => (
            <li key={index}>
              {severity === 'note' ? message : <strong>{message}</strong>} {advice}
              {frames && (
                <>
                  {' '}
                  <button className="plain jump" onClick={() => onJump(frames)}>
                    Show {formatFrames(frames)}
                  </button>
                </>
              )}
            </li>
          ))}
        </ul>
      )}
      {children}
    </section>
  );
}
