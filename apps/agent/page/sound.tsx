import { Card } from '@web/ui/card';
import { Problem } from '@web/ui/states';
import type { ReactNode } from 'react';
import type { RoomView } from '../src/view';

export function Sound({ room: { sound, soundProblem, filled } }: { room: RoomView }): ReactNode {
  if (!sound) {
    return (
      <Card title="Sound">
        {soundProblem ? (
          <Problem>{soundProblem}</Problem>
        ) : (
          <p className="muted">Sound is switched off under Settings.</p>
        )}
      </Card>
    );
  }
  const { levelDb, isClipping, f0, hasPulses } = sound;
  const lacksPulses = filled === 1 && !hasPulses;
  const badges = (
    <div className="row">
      {isClipping && <span className="badge failed">Clipping</span>}
      {hasPulses && <span className="badge good">In sync</span>}
      {lacksPulses && <span className="badge review">No frame pulses</span>}
    </div>
  );
  return (
    <Card title="Sound" tools={badges}>
      <dl className="figures">
        <div>
          <dt>F0</dt>
          <dd>{f0 ? `${Math.round(f0)} Hz` : '–'}</dd>
        </div>
        <div>
          <dt>Peak level</dt>
          <dd>{Math.round(levelDb)} dBFS</dd>
        </div>
      </dl>
      <meter aria-label="Peak level" min={-60} max={0} high={-3} optimum={-20} value={levelDb} />
      {isClipping && <small>Turn the microphone down: clipping spoils shimmer and HNR.</small>}
      {lacksPulses && <small>Connect the camera&apos;s sync output to the second channel.</small>}
    </Card>
  );
}
