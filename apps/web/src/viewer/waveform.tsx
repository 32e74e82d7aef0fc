import type { FrameRange, View } from '@rima/contracts';
import {
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
  useState,
  type ReactNode,
} from 'react';
import { Card } from '../ui/card';
import { Form } from '../ui/form';
import { formatFrames } from '../ui/words';
import { AreaPlot, CURVES } from './area-plot';

interface Props {
  readonly view: View;
  /** The indices that are shown at first. */
  readonly closeUp: FrameRange;
  readonly index: number;
  readonly onSeek: (index: number) => void;
  readonly onMeasure?: (frames: FrameRange) => Promise<void>;
}

export function Waveform({ view, closeUp, index, onSeek, onMeasure }: Props): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<AreaPlot>(undefined);
  const [zoom, setZoom] = useState({ ...closeUp, dragged: false, index });
  if (zoom.index !== index) {
    const isInView = index >= zoom.start && index < zoom.end;
    setZoom(
      isInView ? { ...zoom, index } : { ...windowAt(index, zoom, view), dragged: false, index },
    );
  }
  const { start, end } = zoom;

  const seek = useEffectEvent(onSeek);
  useLayoutEffect(() => {
    const created = new AreaPlot(host.current!, view, {
      onSeek: (to) => seek(to),
      onZoom: (range) => setZoom((last) => ({ ...last, ...range, dragged: true })),
    });
    plot.current = created;
    return () => created.close();
  }, [view]);
  useEffect(() => plot.current?.show({ start, end }), [start, end]);
  useLayoutEffect(() => plot.current?.mark(index), [index]);

  const isWhole = end - start === view.frames;
  const toggle = (): void =>
    setZoom({
      ...(isWhole ? windowAt(index, closeUp, view) : { start: 0, end: view.frames }),
      dragged: false,
      index,
    });
  const frames = { start: view.firstFrame + start, end: view.firstFrame + end };
  return (
    <Card
      title="Glottal area waveform"
      tools={
        <div className="row tools">
          {zoom.dragged && onMeasure && (
            <Form
              submit={`Measure ${formatFrames(frames)}`}
              quiet
              onSubmit={() => onMeasure(frames)}
            />
          )}
          {!(isWhole && closeUp.end - closeUp.start === view.frames) && (
            <button onClick={toggle}>{isWhole ? 'Close up' : 'Whole recording'}</button>
          )}
        </div>
      }
    >
      <div
        className="plot"
        ref={host}
        role="img"
        aria-label={`Glottal area in ${formatFrames(frames)}`}
      />
      <div className="row legend">
        {CURVES.filter(({ key }) => view[key]).map(({ key, label, colour }) => (
          <span key={key} className={key} style={{ borderColor: `var(${colour})` }}>
            {label} <b className="number">{view[key]![index]?.toFixed(0) ?? '–'}</b>
          </span>
        ))}
        <small>{view.steadyFrames && 'Shaded: measured. '}Click for a frame; drag to zoom.</small>
      </div>
    </Card>
  );
}

/** A window as long as `like`, that starts at the index if there is room. */
function windowAt(index: number, like: FrameRange, { frames }: View): FrameRange {
  const length = like.end - like.start;
  const start = Math.min(index, frames - length);
  return { start, end: start + length };
}
