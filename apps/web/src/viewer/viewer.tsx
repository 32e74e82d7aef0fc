import type { FrameRange, View } from '@rima/contracts';
import { useRef, useState, type ReactNode } from 'react';
import { Card } from '../ui/card';
import { Check } from '../ui/form';
import { Problem } from '../ui/states';
import { Screen } from './screen';
import { Transport } from './transport';
import { usePlayer } from './use-player';
import { Waveform } from './waveform';

const CYCLES_AT_FIRST = 8;
const FRAMES_AT_FIRST = 400;

interface Props {
  readonly folder: string;
  readonly view: View;
  readonly f0: number | null;
  readonly onMeasure?: (frames: FrameRange) => Promise<void>;
}

export function Viewer({ folder, view, f0, onMeasure }: Props): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [start] = useState(() => startOf(view, f0));
  const player = usePlayer(folder, view, canvas, start.index);
  const [outlined, setOutlined] = useState(true);
  return (
    <div className="viewer">
      <Card
        title="Video"
        tools={<Check label="Outline" checked={outlined} onChange={() => setOutlined(!outlined)} />}
      >
        <Screen
          view={view}
          canvas={canvas}
          outline={outlined ? player.shown?.outline : undefined}
        />
        {player.error && <Problem>{player.error.message} Load the page again.</Problem>}
        <Transport view={view} player={player} />
      </Card>
      {view.areaPx.some((area) => area !== null) && (
        <Waveform
          view={view}
          closeUp={start.closeUp}
          index={player.shown?.index ?? start.index}
          onSeek={player.seek}
          onMeasure={onMeasure}
        />
      )}
    </div>
  );
}

/** A few cycles from the start of the measured stretch, and the widest opening in their first half. */
function startOf(view: View, f0: number | null): { closeUp: FrameRange; index: number } {
  const { fps, frames, firstFrame, steadyFrames, areaPx } = view;
  const length = Math.min(
    frames,
    fps && f0 ? Math.ceil((CYCLES_AT_FIRST * fps) / f0) : FRAMES_AT_FIRST,
  );
  const start = Math.min(frames - length, steadyFrames ? steadyFrames.start - firstFrame : 0);
  const areas = areaPx.slice(start, start + Math.ceil(length / 2)).map((area) => area ?? 0);
  return {
    closeUp: { start, end: start + length },
    index: start + areas.indexOf(Math.max(...areas)),
  };
}
