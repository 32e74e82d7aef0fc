import { createCipheriv, createHash } from 'node:crypto';

/** Numbers from 0 to 1 that depend only on the words. */
export function seeded(...words) {
  let count = 0;
  return () =>
    createHash('sha256').update(`${words.join()} ${count++}`).digest().readUInt32BE() / 2 ** 32;
}

/** Noise that depends only on the name, so that it can be made again to check what has arrived. */
export function* contentOf({ name, bytes }) {
  const key = createHash('sha256').update(name).digest();
  const noise = createCipheriv('aes-256-ctr', key, Buffer.alloc(16));
  const zeros = Buffer.alloc(2 ** 20);
  for (let left = bytes; left > 0; left -= zeros.length)
    yield noise.update(zeros.subarray(0, left));
}

/** A video of one to three parts, and its sound. Three takes in a row have one patient. */
export function planOf(seed, number) {
  const random = seeded(seed, 'take', number);
  const person = String(Math.floor(number / 3)).padStart(12, '0');
  return {
    patient: { id: `00000000-0000-4000-8000-${person}`, familyName: `P-${person}`, isNew: true },
    files: [
      { role: 'video', name: `${number}.avi`, bytes: Math.ceil(random() * 12e6) },
      { role: 'audio', name: `${number}.wav`, bytes: Math.ceil(random() * 3e5) },
    ],
  };
}
