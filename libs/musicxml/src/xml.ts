import { InputError } from '@rima/contracts';
import { unicodeOf } from '@rima/tables/text';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { Unzip, UnzipInflate } from 'fflate';

const MOST_BYTES = 20e6;
const STEP_BYTES = 4096;
const TOO_LARGE = `The score has over ${MOST_BYTES / 1e6} MB of XML, which is the limit. Export the sung part alone.`;
const ENTITIES: Partial<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
};

export interface Element {
  readonly name: string;
  readonly attributes: Partial<Record<string, string>>;
  readonly children: readonly Element[];
  readonly text: string;
}

export const all = (parent: Element | undefined, name: string): Element[] =>
  parent?.children.filter((child) => child.name === name) ?? [];

/** The first element at the end of a path of names. */
export function find(parent: Element | undefined, ...path: string[]): Element | undefined {
  const [name, ...rest] = path;
  if (name === undefined) return parent;
  return all(parent, name)
    .map((child) => find(child, ...rest))
    .find(Boolean);
}

/** Only XML's own entities are expanded; those that a document declares could fill the memory. */
function unescape(text: string): string {
  return text.replace(/&(?:#x([\da-f]{1,5})|#(\d{1,6})|(\w+));/gi, (whole, hex, decimal, name) =>
    name ? (ENTITIES[name] ?? whole) : String.fromCodePoint(hex ? parseInt(hex, 16) : +decimal),
  );
}

type Parsed = Record<string, unknown>;

function toElements(nodes: readonly Parsed[]): Element[] {
  return nodes.flatMap((node) => {
    const name = Object.keys(node).find((key) => key !== ':@')!;
    if (name === '#text') return [];
    const inner = node[name] as Parsed[];
    return {
      name,
      attributes: (node[':@'] ?? {}) as Element['attributes'],
      children: toElements(inner),
      text: unescape(inner.map((child) => child['#text'] ?? '').join('')).trim(),
    };
  });
}

function decode(bytes: Uint8Array): string {
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/i.exec(head)?.[1];
  // Editors save as Unicode and leave the declaration as it was, so Unicode goes first.
  for (const encoding of [unicodeOf(bytes), declared ?? 'utf-8']) {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      continue;
    }
  }
  throw new InputError(
    `The score is not text in ${declared ?? 'UTF-8'}. Export it as MusicXML, in UTF-8.`,
  );
}

function parse(bytes: Uint8Array): Element {
  // eslint-disable-next-line no-control-regex -- DOS programs end a file with Ctrl-Z.
  const text = decode(bytes).replace(/\x1a$/, '').trimStart();
  if (!text.startsWith('<')) throw new InputError('The score is not MusicXML: it is not XML.');
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { line, msg } = verdict.err;
    const cause = msg.startsWith("Invalid '[") ? 'it ends early' : `line ${line}: ${msg}`;
    throw new InputError(`The score is damaged or cut off (${cause.slice(0, 200)}).`);
  }
  try {
    const nodes = new XMLParser({
      preserveOrder: true,
      ignoreAttributes: false,
      attributeNamePrefix: '',
      ignorePiTags: true,
      ignoreDeclaration: true,
      removeNSPrefix: true,
      parseTagValue: false,
      processEntities: false,
    }).parse(text) as Parsed[];
    return toElements(nodes)[0]!;
  } catch (error) {
    throw new InputError(`The score's XML cannot be read: ${(error as Error).message}`);
  }
}

/** The XML files of a ZIP. They are measured as they come, since a ZIP can misstate its sizes. */
function unpack(bytes: Uint8Array): Map<string, Uint8Array[]> {
  const files = new Map<string, Uint8Array[]>();
  let unpacked = 0;
  const unzip = new Unzip((file) => {
    if (!/\.(music)?xml$/i.test(file.name) || file.name.startsWith('__MACOSX')) return;
    const chunks: Uint8Array[] = [];
    files.set(file.name, chunks);
    file.ondata = (error, data) => {
      if (error) throw error;
      unpacked += data.length;
      chunks.push(data);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += STEP_BYTES) {
    try {
      unzip.push(bytes.subarray(start, start + STEP_BYTES), start + STEP_BYTES >= bytes.length);
    } catch {
      throw new InputError('The compressed score is damaged or cut off. Export it again.');
    }
    if (unpacked > MOST_BYTES) throw new InputError(TOO_LARGE);
  }
  return files;
}

/** The root element of a plain or compressed (.mxl) score. */
export function openXml(bytes: Uint8Array): Element {
  if (bytes.length === 0) throw new InputError('The score is empty (0 bytes).');
  if (bytes.length > MOST_BYTES) throw new InputError(TOO_LARGE);
  if (bytes[0] !== 0x50 || bytes[1] !== 0x4b) return parse(bytes);
  const files = unpack(bytes);
  const container = files.get('META-INF/container.xml');
  const root = container && find(parse(Buffer.concat(container)), 'rootfiles', 'rootfile');
  const chunks =
    files.get(unescape(root?.attributes['full-path'] ?? '')) ??
    [...files].find(([name]) => !name.startsWith('META-INF/'))?.[1];
  if (!chunks) {
    throw new InputError('The ZIP file holds no MusicXML. Export the score as .mxl or .musicxml.');
  }
  return parse(Buffer.concat(chunks));
}
