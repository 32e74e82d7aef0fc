import { Action } from '@web/ui/action';
import { Check, Choice, Field } from '@web/ui/form';
import { ORIENTATION_NAMES } from '@web/ui/words';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import type { Settings } from '../src/settings';
import type { Devices } from '../src/sound/devices';
import type { RoomView } from '../src/view';
import { act, usePolled } from './client';
import { keyName, keyOf } from './trigger-key';

const NO_SOUND = '(none)';
const NUMBERS = {
  fps: 'Capture rate (fps)',
  exposureUs: 'Exposure (µs)',
  gain: 'Gain (0 to 3)',
  bufferFrames: 'Buffer (frames)',
  width: 'Width (pixels)',
  height: 'Height (pixels)',
} as const;
const TRIGGER_INPUTS = { switch: 'Switch closes', rising: 'Rising edge', falling: 'Falling edge' };

/** What the form has no field for stays as it was. */
function settingsOf(fields: FormData, { camera, sound, lossless, triggerKey }: Settings): object {
  const records = fields.has('triggerKey');
  const numbers = Object.keys(NUMBERS).filter((name) => fields.has(name));
  const device = fields.get('device');
  return {
    camera: {
      ...camera,
      ...Object.fromEntries(numbers.map((name) => [name, Number(fields.get(name))])),
      triggerInput: fields.get('triggerInput') ?? camera.triggerInput,
    },
    sound:
      device === null
        ? sound
        : {
            device: device === NO_SOUND ? null : device,
            sampleRate: Number(fields.get('sampleRate')),
          },
    orientation: fields.get('orientation'),
    lossless: records ? fields.has('lossless') : lossless,
    triggerKey: fields.get('triggerKey') ?? triggerKey,
  };
}

export function SettingsButton({ room: { settings, camera } }: { room: RoomView }): ReactNode {
  const names = Object.keys(NUMBERS) as (keyof typeof NUMBERS)[];
  const fixed: string[] = { idt: [], replay: ['fps', 'width', 'height'], none: names }[camera];
  return (
    <Action
      label="Settings"
      submit="Save the settings"
      isWide
      onSubmit={(fields) => act('/settings', settingsOf(fields, settings))}
    >
      <div className="pair three">
        {names
          .filter((name) => !fixed.includes(name))
          .map((name) => (
            <Field
              key={name}
              label={NUMBERS[name]}
              name={name}
              type="number"
              defaultValue={settings.camera[name]}
              required
            />
          ))}
      </div>
      {camera === 'replay' && <small>The replay camera has its own rate, size and sound.</small>}
      {camera === 'idt' && (
        <div className="pair three">
          <Choice
            label="Camera's trigger input"
            name="triggerInput"
            options={TRIGGER_INPUTS}
            defaultValue={settings.camera.triggerInput}
          />
          <SoundFields {...settings.sound} />
        </div>
      )}
      <div className="pair three">
        <Choice
          label="Orientation"
          name="orientation"
          options={ORIENTATION_NAMES}
          defaultValue={settings.orientation}
        />
        {camera !== 'none' && <TriggerKey saved={settings.triggerKey} />}
      </div>
      {camera !== 'none' && (
        <Check label="Save without loss" name="lossless" defaultChecked={settings.lossless} />
      )}
    </Action>
  );
}

function SoundFields({ device, sampleRate }: Settings['sound']): ReactNode {
  const found = usePolled<Devices>('/devices', 0).data;
  const options = {
    '': "The system's default",
    ...(device && { [device]: device }),
    ...found,
    [NO_SOUND]: 'No sound',
  };
  return (
    <>
      <Choice
        label="Audio device"
        name="device"
        options={options}
        defaultValue={device ?? NO_SOUND}
      />
      <Field
        label="Sample rate (Hz)"
        name="sampleRate"
        type="number"
        defaultValue={sampleRate}
        required
      />
    </>
  );
}

function TriggerKey({ saved }: { saved: string }): ReactNode {
  const [key, setKey] = useState(saved);
  const [isLearning, setLearning] = useState(false);
  const learn = (event: KeyboardEvent): void => {
    if (!isLearning || /^(Tab|Escape|Control|Alt|Shift|Meta)$/.test(event.key)) return;
    event.preventDefault();
    setKey(keyOf(event.nativeEvent));
  };
  // It ends at the key's release, so that Space or Enter does not press the button again.
  const end = (event: KeyboardEvent): void => {
    if (!isLearning || keyOf(event.nativeEvent).split('+').at(-1) !== key.split('+').at(-1)) return;
    event.preventDefault();
    setLearning(false);
  };
  return (
    <>
      <input type="hidden" name="triggerKey" value={key} />
      <button
        type="button"
        aria-pressed={isLearning}
        onClick={({ currentTarget }) => {
          currentTarget.focus();
          setLearning(true);
        }}
        onBlur={() => setLearning(false)}
        onKeyDown={learn}
        onKeyUp={end}
      >
        Teach the foot switch
      </button>
      <p className="taught" role="status">
        {isLearning ? (
          'Press it now.'
        ) : (
          <>
            Trigger key: <kbd>{keyName(key)}</kbd>
          </>
        )}
      </p>
    </>
  );
}
