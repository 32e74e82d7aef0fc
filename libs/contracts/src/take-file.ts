// An exercise's take is a WAV whose first chunk, "rima", holds its description as JSON. So one
// request stores it whole, and a copy that was saved as a file can be sent later as it is.
import { takeDescriptionSchema, type TakeDescription } from './api/exercise.js';
import { InputError } from './errors.js';

const RIFF_BYTES = 12;
/** From the file's start to the description. */
const TAKE_HEAD_BYTES = 20;
const MOST_DESCRIPTION_BYTES = 1_000_000;

const tagAt = (bytes: Uint8Array, at: number): string =>
  String.fromCharCode(...bytes.subarray(at, at + 4));
const isWav = (head: Uint8Array): boolean => tagAt(head, 0) === 'RIFF' && tagAt(head, 8) === 'WAVE';
const isDescribed = (head: Uint8Array): boolean =>
  isWav(head) && tagAt(head, RIFF_BYTES) === 'rima';

/** The start of a take: what replaces the first 12 bytes of a WAV that has `wavBytes` in all. */
export function takeHead(description: TakeDescription, wavBytes: number): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  const json = encoder.encode(JSON.stringify(description));
  // Chunks have an even length, and JSON may end in a space.
  const head = new Uint8Array(TAKE_HEAD_BYTES + json.length + (json.length % 2)).fill(0x20);
  head.set(encoder.encode('RIFF    WAVErima'));
  head.set(json, TAKE_HEAD_BYTES);
  const view = new DataView(head.buffer);
  view.setUint32(4, head.length + wavBytes - RIFF_BYTES - 8, true);
  view.setUint32(16, head.length - TAKE_HEAD_BYTES, true);
  return head;
}

/** Any WAV file as a take. One that is a take already keeps its own description. */
export async function asTake(wav: Blob, description: TakeDescription): Promise<Blob> {
  const head = new Uint8Array(await wav.slice(0, TAKE_HEAD_BYTES).arrayBuffer());
  if (!isWav(head)) throw new InputError('The file is not a WAV. Export the recording as one.');
  return isDescribed(head)
    ? wav
    : new Blob([takeHead(description, wav.size), wav.slice(RIFF_BYTES)]);
}

/** The description, or undefined while too little of the file's start has come. */
export function descriptionIn(start: Uint8Array): TakeDescription | undefined {
  if (start.length < TAKE_HEAD_BYTES) return undefined;
  const length = new DataView(start.buffer, start.byteOffset).getUint32(16, true);
  if (!isDescribed(start) || length > MOST_DESCRIPTION_BYTES) {
    throw new InputError(
      'A take must be a WAV file whose first chunk, "rima", describes the exercise.',
    );
  }
  if (start.length < TAKE_HEAD_BYTES + length) return undefined;
  let given: unknown;
  try {
    given = JSON.parse(
      new TextDecoder().decode(start.subarray(TAKE_HEAD_BYTES, TAKE_HEAD_BYTES + length)),
    );
  } catch {
    throw new InputError("The take's description is not JSON.");
  }
  const { data, error } = takeDescriptionSchema.safeParse(given);
  if (data) return data;
  const { path, message } = error.issues[0]!;
  throw new InputError(`The take's description is not valid at "${path.join('.')}": ${message}.`);
}
