import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findFfmpeg } from '@rima/media';
import { afterEach, expect, it, vi } from 'vitest';
import { listDevices } from '../../apps/agent/src/sound/devices.js';
import { Meter } from '../../apps/agent/src/sound/meter.js';
import { Microphone } from '../../apps/agent/src/sound/microphone.js';
import { SoundRing } from '../../apps/agent/src/sound/ring.js';
import { until } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const RATE = 80_000;
const hasAlsa = /alsa/.test(spawnSync((await findFfmpeg()).path, ['-devices']).stdout.toString());
afterEach(() => vi.unstubAllEnvs());

/** Pulses at 4,000 a second, and a tone on the channel `voice`. */
function sound(peak, { hz = 200, voice = 1, seconds = 0.2 } = {}) {
  return Float32Array.from({ length: 2 * RATE * seconds }, (_, i) => {
    const sample = i >> 1;
    if (i % 2 !== voice) return sample % 20 < 2 ? -0.3 : 0;
    return Math.max(-1, Math.min(1, peak * Math.sin((2 * Math.PI * hz * sample) / RATE)));
  });
}

it('keeps the latest samples in order through the wrap, and none from before it forgets', () => {
  const ring = new SoundRing(10);
  ring.write(Float32Array.from({ length: 2 * 345 }, (_, i) => (i % 2 ? -1 : 1) * (1 + (i >> 1))));
  const latest = Array.from({ length: 300 }, (_, i) => 46 + i);
  expect(ring.read(0).channels.map((all) => [...all])).toEqual([latest, latest.map((v) => -v)]);
  ring.forget();
  ring.write(Float32Array.of(7, 8));
  expect(ring.read(0).channels.map((all) => [...all])).toEqual([[7], [8]]);
});

it.each([0, 1])('reads level, F0 and clipping of a voice on channel %i', (voice) => {
  const ring = new SoundRing(RATE);
  const meter = new Meter(ring);
  ring.write(sound(0.1, { hz: 233, voice }));
  const reading = meter.read(4000);
  expect(reading).toMatchObject({ isClipping: false, hasPulses: true });
  expect(reading.levelDb).toBeCloseTo(-20, 1);
  expect(reading.f0).toBeCloseTo(233, 0);
  expect(meter.read(2000).hasPulses).toBe(false);

  ring.write(sound(1.2, { voice }));
  ring.write(sound(0, { voice }));
  expect(meter.read(4000)).toMatchObject({ isClipping: true, f0: null, levelDb: -60 });
  ring.write(sound(0, { voice, seconds: 1 }));
  expect(meter.read(4000).isClipping).toBe(false);
});

it.skipIf(!hasAlsa)(
  'says what to do about a missing device, and hears it once it is there',
  async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    // ALSA splits this path at spaces.
    const config = join(tmpdir(), `rima-alsa-${process.pid}.conf`);
    vi.stubEnv('ALSA_CONFIG_PATH', config);
    writeFileSync(config, '');
    const microphone = new Microphone('desk', RATE);
    microphone.start();
    try {
      await until(() => microphone.problem);
      expect(microphone.problem).toMatch(
        /device "desk" gives no sound .* Plug it in, or choose another/,
      );

      // ALSA's own plug-in plays a file as a sound card would.
      const samples = Int16Array.from(sound(0.5, { seconds: 1 }), (value) => value * 2 ** 15);
      writeFileSync(at('sound.raw'), samples);
      writeFileSync(
        config,
        `pcm.desk { type file; slave.pcm { type null }; file "/dev/null"; infile "${at('sound.raw')}"; hint.description "Desk" }`,
      );
      const write = vi.spyOn(microphone.ring, 'write');
      await until(() => microphone.ring.position >= RATE);
      expect(microphone.problem).toBeNull();
      await microphone.stop();
      const heard = write.mock.calls
        .slice(0, 200)
        .flatMap(([pairs]) => [...pairs.subarray(0, samples.length)]);
      expect(samples.findIndex((value, i) => value !== heard[i] * 2 ** 15)).toBe(-1);
      expect(await listDevices()).toEqual({ desk: 'Desk (desk)' });
    } finally {
      rmSync(config);
      await microphone.stop();
    }
  },
);
