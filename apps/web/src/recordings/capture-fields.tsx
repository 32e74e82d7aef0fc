import type { Orientation } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Choice, Field, textOf } from '../ui/form';
import { ORIENTATION_NAMES } from '../ui/words';
import { parseCaptureRate } from './capture-rate';

interface Capture {
  readonly fps?: number;
  readonly orientation?: Orientation;
}

/** What only the user knows about how a video was taken. */
export function CaptureFields({ fps, orientation }: Capture): ReactNode {
  return (
    <>
      <Field
        label="Capture rate, in frames a second"
        name="fps"
        inputMode="decimal"
        defaultValue={fps}
        hint="As set on the camera. Its own files state it; a video often has only a playback rate."
      />
      <Choice
        label="Orientation"
        name="orientation"
        options={ORIENTATION_NAMES}
        defaultValue={orientation}
        hint="Decides which fold is the patient's left."
      />
    </>
  );
}

export function captureOf(fields: FormData): Capture {
  const orientation = fields.get('orientation') as Orientation;
  return { fps: parseCaptureRate(textOf(fields, 'fps')), orientation };
}
