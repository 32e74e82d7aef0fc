import type { View } from '@rima/contracts';
import type { ReactNode } from 'react';
import { getFile, withQuery } from '../api/client';
import type { Player } from '../player/player';
import { useWatched } from '../player/use-player';
import { framesOf } from '../plots/time';
import { Action } from '../ui/action';
import { Check, Field } from '../ui/form';
import { save } from '../ui/save';

const MOST_FRAMES = 600;

export function SaveClip({
  analysisId,
  player,
  view,
}: {
  analysisId: string;
  player: Player;
  view: View;
}): ReactNode {
  const { start, end } = framesOf(view, useWatched(player, 'window'));
  const make = async (fields: FormData): Promise<void> => {
    const [first = 0, last = 0, speed] = ['first', 'last', 'speed'].map((name) =>
      Number(fields.get(name)),
    );
    const query = { start: first, end: last + 1, speed, outline: String(fields.has('outline')) };
    save(
      await getFile(withQuery(`/analyses/${analysisId}/clip.mp4`, query)),
      `frames-${first}-${last}.mp4`,
    );
  };
  const frame = {
    type: 'number',
    required: true,
    min: view.firstFrame,
    max: view.firstFrame + view.frames - 1,
  };
  return (
    <Action label="Save a clip" submit="Save as MP4" onSubmit={make}>
      <div className="pair">
        <Field label="From frame" name="first" {...frame} defaultValue={start} />
        <Field
          label="To frame"
          name="last"
          {...frame}
          defaultValue={Math.min(end, start + MOST_FRAMES) - 1}
        />
      </div>
      <Field
        label="Frames a second"
        name="speed"
        type="number"
        required
        min={1}
        max={120}
        defaultValue={useWatched(player, 'speed')}
        hint={`A clip has at most ${MOST_FRAMES} frames, and does not name the patient.`}
      />
      <Check label="With the outline" name="outline" defaultChecked />
    </Action>
  );
}
