import { formatCount } from '@rima/contracts';
import { Card } from '@web/ui/card';
import { SyntheticBadge } from '@web/ui/states';
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react';
import type { RoomView } from '../src/view';
import { getPixels } from './client';
import { ExposureCard } from './exposure';
import { judgeExposure, paint, type Exposure } from './picture';
import { Stage } from './stage';
import { keyName } from './trigger-key';

const PAUSE_MS = 60;

interface Props {
  readonly room: RoomView;
  readonly onTrigger: () => void;
  readonly side: ReactNode;
}

function stateOf({ format, filled, isCollecting, cameraProblem }: RoomView): [string, string] {
  if (isCollecting) return ['Triggered: the sound runs on', 'due'];
  if (cameraProblem) return ['No camera', 'failed'];
  if (!format || filled === null) return ['Starting', ''];
  return filled < 1 ? ['Filling the buffer', 'review'] : ['Ready', 'good'];
}

export function Live({ room, onTrigger, side }: Props): ReactNode {
  const { format, settings } = room;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [exposure, setExposure] = useState<Exposure>();
  const show = useEffectEvent((pixels: Uint8Array) => {
    if (!format) return;
    paint(canvas.current, pixels, format, true);
    setExposure(judgeExposure(pixels, format.channels));
  });
  useEffect(() => {
    let isOpen = true;
    const next = async (): Promise<void> => {
      // A camera's fault is told by the room's state.
      const pixels = document.hidden ? null : await getPixels('/live').catch(() => null);
      if (!isOpen) return;
      if (pixels) show(pixels);
      setTimeout(() => void next(), PAUSE_MS);
    };
    void next();
    return () => void (isOpen = false);
  }, []);

  const [state, tone] = stateOf(room);
  const badges = (
    <div className="row">
      {room.camera === 'replay' && <SyntheticBadge />}
      <span className={`badge ${tone}`} role="status">
        {state}
      </span>
    </div>
  );
  return (
    <div className="columns">
      <Card title="Live" tools={badges}>
        {format ? (
          <Stage label="The camera's live picture" size={format} canvas={canvas} />
        ) : (
          <div className="stage">No picture</div>
        )}
        <div className="row spread">
          <button className="primary large" onClick={onTrigger}>
            Trigger <kbd>{keyName(settings.triggerKey)}</kbd>
          </button>
          {format && (
            <small className="facts">
              Keeps the last {Number((format.bufferFrames / format.fps).toFixed(2))} s
              <br />
              {format.name} · {format.width} × {format.height} · {formatCount(format.fps)} fps
            </small>
          )}
        </div>
      </Card>
      <div className="stack">
        {format && <ExposureCard exposure={exposure} settings={settings} />}
        {side}
      </div>
    </div>
  );
}
