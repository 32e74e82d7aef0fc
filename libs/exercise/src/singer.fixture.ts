export interface Tone {
  start: number;
  end: number;
  /** MIDI. */
  pitch: number;
  /** The RMS, from full scale. */
  db?: number;
  /** Added to the pitch, at a time since the start. */
  cents?: (seconds: number) => number;
}

export const vibrato = (hz: number, cents: number) => (t: number) =>
  cents * Math.sin(2 * Math.PI * hz * t);

/** Harmonics that fall by 6 dB an octave, with pitch and level in closed form, over faint noise. */
export function singer(tones: Tone[], seconds: number, rate = 16_000, noiseDb = -80) {
  let [seed, phase] = [1, 0];
  const noise = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
  const sound = new Float32Array(Math.round(seconds * rate)).map(
    () => Math.sqrt(12) * 10 ** (noiseDb / 20) * noise(),
  );
  const harmonics = [1, 2, 3, 4, 5];
  const rms = Math.sqrt(harmonics.reduce((total, k) => total + 1 / (2 * k * k), 0));
  for (const { start, end, pitch, db = -20, cents = () => 0 } of tones) {
    for (
      let i = Math.round(start * rate);
      i < Math.min(sound.length, Math.round(end * rate));
      i++
    ) {
      const t = i / rate - start;
      phase += (2 * Math.PI * 440 * 2 ** ((pitch + cents(t) / 100 - 69) / 12)) / rate;
      const fade = Math.max(0, Math.min(1, t / 0.01, (end - start - t) / 0.01));
      const wave = harmonics.reduce((total, k) => total + Math.sin(k * phase) / k, 0);
      sound[i]! += (fade * 10 ** (db / 20) * wave) / rms;
    }
  }
  return sound;
}

/** A mono WAV of 16 bits. */
export function wavOf(sound: Float32Array, rate = 16_000) {
  const head = Buffer.alloc(44);
  head.write('RIFF    WAVEfmt ');
  head.write('data', 36);
  const fields = {
    4: 36 + 2 * sound.length,
    16: 16,
    20: 0x10001,
    24: rate,
    28: 2 * rate,
    32: 0x100002,
    40: 2 * sound.length,
  };
  for (const [at, value] of Object.entries(fields)) head.writeUInt32LE(value, Number(at));
  return Buffer.concat([
    head,
    Buffer.from(Int16Array.from(sound, (sample) => Math.round(32768 * sample)).buffer),
  ]);
}

/** Notes from [start, end, pitch]. */
export const exerciseOf = (...notes: number[][]) => ({
  name: 'Test',
  range: { low: 48, high: 72 },
  notes: notes.map(([start, end, pitch]) => ({
    start: start!,
    end: end!,
    pitch: pitch!,
    lyrics: 'a',
  })),
});
