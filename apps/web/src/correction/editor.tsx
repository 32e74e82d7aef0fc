import type { AnalysisSettings, Orientation, Point, View } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { createPortal } from 'react-dom';
import type { Player } from '../player/player';
import { ends, Screen, type Tool } from '../player/screen';
import { useWatched } from '../player/use-player';
import { framesOf } from '../plots/time';
import { Form } from '../ui/form';
import { useKeys } from '../ui/keys';
import { formatFrames } from '../ui/words';
import { Corrections } from './corrections';
import {
  drawRegion,
  midlineOf,
  moveMidline,
  paint,
  runsOf,
  withRuns,
  type Edit,
  type Scene,
} from './gestures';
import { runsPath } from './mask';
import { useDraft } from './use-draft';

const TOOLS = {
  Paint: 'Add to the glottis in this frame.',
  Erase: 'Take away from the glottis in this frame.',
  Midline:
    'Drag the line or an end. It then follows the glottis through all frames. With no line, draw one from the posterior end.',
  Region: 'Drag a box. Only that part of the picture is searched.',
};

const FLIPPED: Record<Orientation, Orientation> = {
  'posterior-top': 'posterior-bottom',
  'posterior-bottom': 'posterior-top',
  'posterior-left': 'posterior-right',
  'posterior-right': 'posterior-left',
};

interface Props {
  readonly player: Player;
  readonly view: View;
  readonly settings: AnalysisSettings;
  readonly onAnalyse: (settings: AnalysisSettings) => Promise<void>;
  readonly onClose: () => void;
  /** Where the tools go, so that they stand beside the picture. */
  readonly panel: Element;
}

export function Editor({ player, view, onAnalyse, onClose, panel, ...props }: Props): ReactNode {
  const draft = useDraft(props.settings);
  const [name, setName] = useState<keyof typeof TOOLS>('Paint');
  const [radius, setRadius] = useState(3);
  const [shown, window] = [
    useWatched(player, 'shown'),
    framesOf(view, useWatched(player, 'window')),
  ];
  useKeys({ undo: draft.undo, redo: draft.redo });

  const { settings } = draft;
  const { orientation = view.orientation, roi } = settings;
  const scene: Scene = {
    film: player.film,
    frame: view.firstFrame + (shown?.index ?? 0),
    outline: shown?.outline,
    settings,
  };
  const [runs, midline] = [runsOf(scene), midlineOf(scene)];
  const isBrush = name === 'Paint' || name === 'Erase';
  const editFrom = (at: Point, pixel: number): Edit =>
    isBrush
      ? paint(scene, at, radius, name === 'Paint' ? 1 : 0)
      : name === 'Midline'
        ? moveMidline(scene, at, pixel)
        : drawRegion(scene, at);
  const tool: Tool = {
    begin: (at, pixel) => {
      player.pause();
      const edit = editFrom(at, pixel);
      return {
        move: (to) => draft.preview(edit(to)),
        end: (to) => draft.change(edit(to)),
        cancel: () => draft.preview(),
      };
    },
    hidesOutline: Boolean(runs),
    hidesMidline: true,
    overlay: (
      <>
        {runs && <path className="painted" d={runsPath(runs, player.film.width)} />}
        {roi && <rect className="region" {...roi} />}
        {midline && <line className="midline" {...ends(midline)} />}
        {midline && name === 'Midline' && (
          <path
            className="handles"
            d={`M${midline[0]} ${midline[1]}h0M${midline[2]} ${midline[3]}h0`}
          />
        )}
      </>
    ),
  };
  return (
    <>
      <Screen player={player} orientation={orientation} tool={tool} />
      {createPortal(
        <section className="editor tools" aria-label="Correction">
          <div className="row" role="group" aria-label="Tool">
            {Object.keys(TOOLS).map((tool) => (
              <button
                key={tool}
                autoFocus={tool === name}
                aria-pressed={tool === name}
                onClick={() => setName(tool as typeof name)}
              >
                {tool}
              </button>
            ))}
            <button className="apart" disabled={!draft.canUndo} onClick={draft.undo}>
              Undo
            </button>
            <button disabled={!draft.canRedo} onClick={draft.redo}>
              Redo
            </button>
          </div>
          <small>{TOOLS[name]}</small>
          {isBrush && (
            <div className="row">
              <label className="row">
                Brush{' '}
                <input
                  type="range"
                  min={1}
                  max={Math.max(8, Math.round(player.film.height / 24))}
                  value={radius}
                  onChange={({ target }) => setRadius(target.valueAsNumber)}
                />
              </label>
              <button className="apart" onClick={() => draft.change(withRuns(scene, []))}>
                It is closed here
              </button>
            </div>
          )}
          <div className="row">
            <button onClick={() => draft.change({ steady: window })}>
              Measure {formatFrames(window)}
            </button>
            <button onClick={() => draft.change({ frames: window, steady: undefined })}>
              Keep only these
            </button>
            <button onClick={() => draft.change({ orientation: FLIPPED[orientation] })}>
              Flip the orientation
            </button>
          </div>
          <Corrections
            settings={settings}
            shownOrientation={view.orientation}
            onChange={draft.change}
            onSeek={(frame) => player.seek(frame - view.firstFrame)}
          />
          <Form
            submit="Analyse with these"
            onSubmit={() => onAnalyse(settings)}
            beside={
              <button type="button" onClick={onClose}>
                Discard
              </button>
            }
          >
            <small>This makes a new analysis, and keeps the old.</small>
          </Form>
        </section>,
        panel,
      )}
    </>
  );
}
