/** DICOM allows 64 characters, but many of its readers count bytes. */
export const LONGEST_BYTES = 64;

/** Cyrillic, Greek and Latin, in one byte a letter: PS3.3 §C.12.1.1.2. */
const NARROW_SETS = {
  'ISO_IR 144': 'iso-8859-5',
  'ISO_IR 126': 'iso-8859-7',
  'ISO_IR 100': 'iso-8859-1',
  'ISO_IR 101': 'iso-8859-2',
};

interface CharacterSet {
  readonly name: string;
  /** Cuts a text that is too long, between letters. */
  readonly write: (text: string) => Buffer;
}

const UNICODE: CharacterSet = {
  name: 'ISO_IR 192',
  write(text) {
    const bytes = Buffer.alloc(LONGEST_BYTES);
    return bytes.subarray(0, bytes.write(text));
  },
};

/** UTF-8, unless that would cut one of the texts and a narrower set has all their letters. */
export function characterSetFor(texts: readonly string[]): CharacterSet {
  if (texts.every((text) => Buffer.byteLength(text) <= LONGEST_BYTES)) return UNICODE;
  const printable = Uint8Array.from({ length: 256 }, (_, byte) => byte).fill(0, 0x7f, 0xa0);
  for (const [name, encoding] of Object.entries(NARROW_SETS)) {
    const letters = new TextDecoder(encoding).decode(printable).replaceAll('\ufffd', '\0');
    const bytesOf = (text: string): number[] => [...text].map((letter) => letters.indexOf(letter));
    if (!bytesOf(texts.join('')).includes(-1))
      return { name, write: (text) => Buffer.from(bytesOf(text).slice(0, LONGEST_BYTES)) };
  }
  return UNICODE;
}

/** A backslash would start a second value. */
export const oneLine = (text: string): string =>
  text
    .normalize()
    .replace(/[\\\p{Cc}\s]+/gu, ' ')
    .trim();
