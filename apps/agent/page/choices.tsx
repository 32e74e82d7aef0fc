import { counted, type Box, type FrameRange } from '@rima/contracts';
import { Field } from '@web/ui/form';
import { useState, type ReactNode } from 'react';
import type { OpenTake } from '../src/view';

export interface Chosen {
  readonly range: FrameRange;
  readonly region: Box;
  readonly snapshots: readonly number[];
}

const SIDES = { x: 'Left', y: 'Top', width: 'Width', height: 'Height' } as const;

interface CountProps {
  readonly label: string;
  readonly value: number;
  readonly onChange: (value: number) => void;
}

/** May be empty while it is typed in, and shows the value again once it is left. */
function Count({ label, value, onChange }: CountProps): ReactNode {
  const [isEmpty, setEmpty] = useState(false);
  return (
    <Field
      label={label}
      type="number"
      min={0}
      value={isEmpty ? '' : value}
      onBlur={() => setEmpty(false)}
      onChange={({ target }) => {
        setEmpty(target.value === '');
        if (target.value) onChange(Math.max(0, Math.round(target.valueAsNumber)));
      }}
    />
  );
}

interface Props {
  readonly take: OpenTake;
  readonly chosen: Chosen;
  readonly onChange: (part: Partial<Chosen>) => void;
}

export function Choices({ take: { format }, chosen, onChange }: Props): ReactNode {
  const { range, region, snapshots } = chosen;
  const { width, height, fps } = format;
  const count = Math.max(0, range.end - range.start);
  return (
    <>
      <div className="pair">
        <Count
          label="First frame"
          value={range.start}
          onChange={(start) => onChange({ range: { ...range, start } })}
        />
        <Count
          label="Last frame"
          value={range.end - 1}
          onChange={(last) => onChange({ range: { ...range, end: last + 1 } })}
        />
      </div>
      <div className="pair four">
        {(Object.keys(SIDES) as (keyof Box)[]).map((side) => (
          <Count
            key={side}
            label={SIDES[side]}
            value={region[side]}
            onChange={(value) => onChange({ region: { ...region, [side]: value } })}
          />
        ))}
      </div>
      <small>
        {counted(count, 'frame')}, {Math.round((1000 * count) / fps)} ms.{' '}
        {region.width < width || region.height < height ? (
          <>
            Only the region is saved.{' '}
            <button
              className="plain link"
              onClick={() => onChange({ region: { x: 0, y: 0, width, height } })}
            >
              Keep the whole picture
            </button>
          </>
        ) : (
          'Drag on the picture to keep only a region.'
        )}
      </small>
      {snapshots.length > 0 && (
        <div className="row snapshots">
          {snapshots.map((frame) => (
            <button
              key={frame}
              aria-label={`Remove the snapshot of frame ${frame}`}
              onClick={() => onChange({ snapshots: snapshots.filter((other) => other !== frame) })}
            >
              Snapshot of frame {frame} ×
            </button>
          ))}
        </div>
      )}
    </>
  );
}
