import { counted, patientName } from '@rima/contracts';
import type { Box, Point, Size, TakePatient } from '@rima/contracts';
import { Action } from '@web/ui/action';
import { Card } from '@web/ui/card';
import { drag } from '@web/ui/drag';
import { IconButton } from '@web/ui/icon-button';
import { Problem, Warnings } from '@web/ui/states';
import { useState, type PointerEvent, type ReactNode } from 'react';
import type { OpenTake } from '../src/view';
import { Choices, type Chosen } from './choices';
import { act } from './client';
import { Stage } from './stage';
import { usePlayer } from './use-player';

const SMALLEST_SIDE = 16;
const MOST_SNAPSHOTS = 10;

interface Props {
  readonly take: OpenTake;
  readonly patient: TakePatient | null;
  readonly side: ReactNode;
}

const percent = (share: number): string => `${100 * share}%`;

function drawRegion(event: PointerEvent, size: Size, onRegion: (region: Box) => void): void {
  const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
  const within = (share: number): number => Math.min(1, Math.max(0, share));
  const placeOf = (at: { clientX: number; clientY: number }): Point => ({
    x: Math.round(within((at.clientX - left) / width) * size.width),
    y: Math.round(within((at.clientY - top) / height) * size.height),
  });
  drag(event, placeOf, (from) => ({
    move(to) {
      const sides = { width: Math.abs(to.x - from.x), height: Math.abs(to.y - from.y) };
      if (Math.min(sides.width, sides.height) < SMALLEST_SIDE) return;
      onRegion({ x: Math.min(from.x, to.x), y: Math.min(from.y, to.y), ...sides });
    },
  }));
}

export function Review({ take, patient, side }: Props): ReactNode {
  const { id, format, frames, savedShare } = take;
  const [chosen, setChosen] = useState<Chosen>({
    range: { start: 0, end: frames },
    region: { x: 0, y: 0, width: format.width, height: format.height },
    snapshots: [],
  });
  const choose = (part: Partial<Chosen>): void => setChosen((was) => ({ ...was, ...part }));
  const { range, region, snapshots } = chosen;
  const { canvas, frame, seek, isPlaying, setPlaying } = usePlayer(take, range);
  const [problem, setProblem] = useState<string>();
  const [isSending, setSending] = useState(false);
  const save = (): void => {
    setProblem(undefined);
    setSending(true);
    setPlaying(false);
    act(`/take/${id}/save`, { patientId: patient!.id, ...chosen })
      .catch(({ message }: Error) => setProblem(message))
      .finally(() => setSending(false));
  };
  const isSaving = isSending || savedShare !== null;
  const outline = {
    left: percent(region.x / format.width),
    top: percent(region.y / format.height),
    width: percent(region.width / format.width),
    height: percent(region.height / format.height),
  };
  const kept = { left: percent(range.start / frames), right: percent(1 - range.end / frames) };

  return (
    <div className="columns">
      <Card
        title="Take"
        tools={
          <span className="badge review" role="status">
            Not saved
          </span>
        }
      >
        <Stage
          label={`Frame ${frame} of the take`}
          size={format}
          canvas={canvas}
          onPointerDown={(event) =>
            isSaving || drawRegion(event, format, (drawn) => choose({ region: drawn }))
          }
        >
          <div className="region" style={outline} />
        </Stage>
        <fieldset disabled={isSaving}>
          <div className="timeline">
            <div className="kept" style={kept} />
            <input
              type="range"
              aria-label="Frame"
              autoFocus
              max={frames - 1}
              value={frame}
              onChange={({ target }) => seek(target.valueAsNumber)}
            />
          </div>
          <div className="row">
            <button className="play" onClick={() => setPlaying(!isPlaying)}>
              {isPlaying ? 'Pause' : 'Play'}
            </button>
            <button
              onClick={() =>
                choose({ range: { start: frame, end: frame < range.end ? range.end : frames } })
              }
            >
              Start here
            </button>
            <button
              onClick={() =>
                choose({ range: { start: frame >= range.start ? range.start : 0, end: frame + 1 } })
              }
            >
              End here
            </button>
            <IconButton
              name="Take a snapshot"
              icon="camera"
              disabled={snapshots.length >= MOST_SNAPSHOTS}
              onClick={() => choose({ snapshots: [...new Set([...snapshots, frame])] })}
            />
            <small className="facts">
              Frame {frame} · {((1000 * frame) / format.fps).toFixed(1)} ms
            </small>
          </div>
        </fieldset>
      </Card>
      <div className="stack">
        <Card title="What to keep">
          <fieldset disabled={isSaving}>
            <Choices take={take} chosen={chosen} onChange={choose} />
            <Warnings warnings={take.warnings} />
            {problem && <Problem>{problem}</Problem>}
            {isSaving && <progress aria-label="Saving" value={savedShare ?? 0} />}
            <div className="row">
              <button className="primary save" disabled={!patient} onClick={save}>
                {patient ? `Save for ${patientName(patient)}` : 'Choose the patient to save'}
              </button>
              <Action
                label="Discard"
                title="Discard the take?"
                isGrave
                onSubmit={() => act(`/take/${id}/discard`)}
              >
                <p>Its {counted(frames, 'frame')} and its sound cannot be brought back.</p>
              </Action>
            </div>
          </fieldset>
        </Card>
        {side}
      </div>
    </div>
  );
}
