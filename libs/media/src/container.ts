import { open, stat, type FileHandle } from 'node:fs/promises';
import { InputError } from '@rima/contracts';

/** Some writers count their own header into the length. */
const SLACK_BYTES = 8;
const MAX_PARTS = 100_000;

/** The file's size. `role` is what the user calls the file: "video", "audio", "model". */
export async function requireFile(path: string, role: string): Promise<number> {
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'ENOENT' ? 'does not exist' : `cannot be opened (${error.code})`;
    throw new InputError(`The ${role} file ${cause}: ${path}`);
  });
  if (!found.isFile()) throw new InputError(`The ${role} must be a file, but is not: ${path}`);
  if (found.size === 0) throw new InputError(`The ${role} file is empty (0 bytes).`);
  const file = await open(path).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`The ${role} file cannot be opened (${error.code}): ${path}`);
  });
  await file.close();
  return found.size;
}

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => null))?.isDirectory() ?? false;
}

async function bytesAt(file: FileHandle, position: number): Promise<Buffer> {
  return (await file.read(Buffer.alloc(64), 0, 64, position)).buffer;
}

/** The length of the top-level part that starts with these bytes; 0 where it states none. */
type PartLength = (head: Buffer) => number;

const riffLength: PartLength = (head) => {
  const tag = head.toString('latin1', 0, 4);
  if (tag === 'RF64') return Number(head.readBigUInt64LE(20)) + 8;
  if (tag !== 'RIFF' && tag !== 'RIFX') return 0;
  const length = tag === 'RIFX' ? head.readUInt32BE(4) : head.readUInt32LE(4);
  const streamed = length === 0xffffffff || (length >= 0x7fff0000 && length <= 0x80000100);
  return streamed ? 0 : length + 8 + (length % 2);
};

const boxLength: PartLength = (head) => {
  if (!/^(ftyp|moov|mdat|moof|free|wide|skip|uuid|sidx)$/.test(head.toString('latin1', 4, 8))) {
    return 0;
  }
  const length = head.readUInt32BE(0);
  return length === 1 ? Number(head.readBigUInt64BE(8)) : length;
};

const ebmlLength: PartLength = (head) => {
  if (![0x1a45dfa3, 0x18538067].includes(head.readUInt32BE(0))) return 0;
  const width = Math.clz32(head[4]!) - 23;
  const digits = [head[4]! & (0xff >> width), ...head.subarray(5, 4 + width)];
  const length = digits.reduce((total, digit) => total * 256 + digit);
  return length >= 2 ** (7 * width) - 1 ? 0 : 4 + width + length;
};

async function promisedBytes(file: FileHandle, size: number): Promise<number> {
  const head = await bytesAt(file, 0);
  const lengthOf = [riffLength, boxLength, ebmlLength].find((read) => read(head) > 0);
  let end = 0;
  for (let part = 0; lengthOf && end < size && part < MAX_PARTS; part++) {
    const length = lengthOf(await bytesAt(file, end));
    if (length === 0) break;
    end += length;
  }
  return end;
}

/**
 * Compares the file's size with the lengths in its own header (AVI, WAV, MP4, MOV, MKV).
 * ffmpeg reads many cut-off files without a word, as if the recording had been shorter.
 */
export async function requireWholeFile(path: string, role: string): Promise<void> {
  const size = await requireFile(path, role);
  const file = await open(path);
  const promised = await promisedBytes(file, size).finally(() => file.close());
  if (promised > size + SLACK_BYTES) {
    throw new InputError(
      `The ${role} file is cut off: it has ${size} bytes, and its header promises ${promised}. ` +
        'Copy or export it again from the original.',
    );
  }
}

export async function fileTag(path: string): Promise<string> {
  const file = await open(path);
  return (await bytesAt(file, 0).finally(() => file.close())).toString('latin1', 0, 12);
}
