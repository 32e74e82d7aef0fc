import { median } from 'd3-array';
import { useCallback, useEffect, useState } from 'react';
import type { Dispatch, ReactNode, SetStateAction } from 'react';
import { Action } from '../ui/action';
import { Check, Choice, Field } from '../ui/form';
import { capture, powerOf } from './microphone';
import type { Setup } from './use-stage';
import { rounded } from './words';

const CALIBRATION_SECONDS = 3;
/** Between its quarter seconds. */
const MOST_WAVER_DB = 3;
const SOFTEST_DB = -70;

/** The dB SPL of full scale, from a steady sound that a meter reads as `meterDb`. */
async function calibrate(deviceId: string, meterDb: number): Promise<number> {
  const { done, facts } = await capture(deviceId, CALIBRATION_SECONDS);
  const { samples, sampleRate } = await done;
  const levelOf = (from: number, to: number): number =>
    10 * Math.log10(powerOf(samples.subarray(from * sampleRate, to * sampleRate)));
  // The first second is left for the device to settle.
  const quarters = Array.from({ length: 4 * (CALIBRATION_SECONDS - 1) }, (_, i) =>
    levelOf(1 + i / 4, 1.25 + i / 4),
  );
  // The median, so that a click or a dropout does not move it.
  const level = median(quarters)!;
  const fault = [
    facts.processing?.includes('autoGainControl') &&
      "This browser's gain control cannot be turned off.",
    !(level > SOFTEST_DB) && 'The microphone heard almost nothing.',
    samples.some((sample) => Math.abs(sample) >= 0.999) &&
      "The sound is clipped. Lower the microphone's gain.",
    !(Math.max(...quarters) - Math.min(...quarters) <= MOST_WAVER_DB) &&
      `The sound was not steady within ${MOST_WAVER_DB} dB. Try again.`,
  ].find(Boolean);
  if (fault) throw new Error(fault);
  return meterDb - level;
}

/** Browsers name the microphones only once the page has been allowed to use one. */
function useMicrophones(onPlugging: () => void, isBusy: boolean): Record<string, string> {
  const [names, setNames] = useState<Record<string, string>>({});
  useEffect(() => {
    const list = async (): Promise<void> => {
      const all = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
      const named = all.filter(
        ({ kind, deviceId }) => kind === 'audioinput' && deviceId && deviceId !== 'default',
      );
      setNames(Object.fromEntries(named.map(({ deviceId, label }) => [deviceId, label])));
    };
    const changed = (): void => {
      onPlugging();
      void list();
    };
    void list();
    navigator.mediaDevices?.addEventListener('devicechange', changed);
    return () => navigator.mediaDevices?.removeEventListener('devicechange', changed);
  }, [onPlugging, isBusy]);
  return names;
}

interface Props {
  readonly setup: Setup;
  readonly isBusy: boolean;
  readonly onChange: Dispatch<SetStateAction<Setup>>;
}

export function MicrophoneFields({
  setup: { deviceId, withModel, fullScaleDb },
  isBusy,
  onChange,
}: Props): ReactNode {
  const set = useCallback(
    (change: Partial<Setup>) => onChange((before) => ({ ...before, ...change })),
    [onChange],
  );
  // Another device may have become the system's.
  const uncalibrate = useCallback(() => set({ fullScaleDb: undefined }), [set]);
  const microphones = useMicrophones(uncalibrate, isBusy);
  return (
    <>
      <Choice
        label="Input"
        none="The system's"
        options={microphones}
        value={deviceId}
        onChange={({ target }) => set({ deviceId: target.value, fullScaleDb: undefined })}
      />
      <Check
        label="Play the model during the take (headphones)"
        checked={withModel}
        onChange={({ target }) => set({ withModel: target.checked })}
      />
      <div className="judging">
        <small>
          {fullScaleDb === undefined
            ? 'Not calibrated: no dB SPL.'
            : `Full scale is ${rounded(fullScaleDb, 'dB')} dB SPL.`}
        </small>
        <Action
          label="Calibrate"
          submit={`Listen for ${CALIBRATION_SECONDS} s`}
          onSubmit={async (fields) =>
            set({ fullScaleDb: await calibrate(deviceId, Number(fields.get('meter'))) })
          }
        >
          <p>
            Play a steady sound from where the patient will stand, and read a sound level meter (C
            or Z weighting) 30 cm from it. Leave the microphone and its gain as they are afterwards.
          </p>
          <Field
            label="The meter's reading (dB SPL)"
            name="meter"
            type="number"
            min={40}
            max={130}
            step={0.1}
            required
          />
        </Action>
      </div>
    </>
  );
}
