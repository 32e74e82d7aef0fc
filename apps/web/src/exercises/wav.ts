const HEAD_BYTES = 44;

/** A mono WAV of 24 bits, which keeps the softest singing beside the loudest. Full scale is ±1. */
export function encodeWav(samples: Float32Array, sampleRate: number): Blob {
  const dataBytes = 3 * samples.length;
  const bytes = new Uint8Array(HEAD_BYTES + dataBytes + (dataBytes % 2));
  const view = new DataView(bytes.buffer);
  const encoder = new TextEncoder();
  bytes.set(encoder.encode('RIFF    WAVEfmt '));
  bytes.set(encoder.encode('data'), 36);
  const words = { 4: bytes.length - 8, 16: 16, 24: sampleRate, 28: 3 * sampleRate, 40: dataBytes };
  for (const [at, value] of Object.entries(words)) view.setUint32(Number(at), value, true);
  // PCM, one channel, and a sample's bytes and bits.
  for (const [at, value] of Object.entries({ 20: 1, 22: 1, 32: 3, 34: 24 }))
    view.setUint16(Number(at), value, true);
  samples.forEach((sample, i) => {
    const whole = Math.max(-(2 ** 23), Math.min(2 ** 23 - 1, Math.round(sample * 2 ** 23)));
    view.setUint16(HEAD_BYTES + 3 * i, whole & 0xffff, true);
    view.setInt8(HEAD_BYTES + 3 * i + 2, whole >> 16);
  });
  return new Blob([bytes], { type: 'audio/wav' });
}
