import { basename } from 'node:path';
import { InputError, type Finding } from '@rima/contracts';
import { plainLines, unicodeOf } from '@rima/tables/text';
import { withBytes } from '../bytes.js';
import { COPY_AGAIN } from '../limits.js';
import { rateOfHeader, type CameraRate } from './rate.js';

export const PHOTRON_HEADER = /\.cihx?$/i;
export const MAX_HEADER_BYTES = 16 * 1024 * 1024;

/** Each value's name in a `.cih`, and its path in the XML of a `.cihx`. */
const FIELDS = {
  format: ['File Format', 'imageFileInfo.fileFormat'],
  width: ['Image Width', 'imageDataInfo.resolution.width'],
  height: ['Image Height', 'imageDataInfo.resolution.height'],
  colour: ['Color Type', 'imageDataInfo.colorInfo.type'],
  bitCount: ['Color Bit', 'imageDataInfo.colorInfo.bit'],
  realBits: ['EffectiveBit Depth', 'imageDataInfo.effectiveBit.depth'],
  side: ['EffectiveBit Side', 'imageDataInfo.effectiveBit.side'],
  frames: ['Total Frame', 'frameInfo.totalFrame'],
  step: ['Save Step', 'frameInfo.skipFrame'],
  rate: ['Record Rate(fps)', 'recordInfo.recordRate'],
} as const;

type Field = keyof typeof FIELDS;
type Lookup = (field: Field) => string | undefined;

export interface PhotronHeader {
  readonly name: string;
  readonly rate: CameraRate | undefined;
  /** In lower case; empty if the header lacks it. */
  text(field: Field): string;
  /** @throws InputError if it is no whole number, or is absent and has no default. */
  count(field: Field, absent?: number): number;
}

function linesLookup(text: string): Lookup {
  const lines = plainLines(text)
    .split('\n')
    .map((line) => line.split(':'));
  return (field) =>
    lines.find(([key]) => key!.trim().toLowerCase() === FIELDS[field][0].toLowerCase())?.[1];
}

async function xmlLookup(text: string, name: string): Promise<Lookup> {
  const { XMLParser } = await import('fast-xml-parser');
  const end = text.lastIndexOf('</cih>');
  if (end < 0) throw new InputError(`${name} is cut off. ${COPY_AGAIN}`);
  let root: unknown;
  try {
    const parser = new XMLParser({ processEntities: false, parseTagValue: false });
    root = parser.parse(text.slice(text.indexOf('<cih>'), end + '</cih>'.length));
  } catch {
    throw new InputError(`${name} is damaged: its XML cannot be read. ${COPY_AGAIN}`);
  }
  return (field) => {
    const value = ['cih', ...FIELDS[field][1].split('.')].reduce(
      (node, key) => (node as Record<string, unknown> | undefined)?.[key],
      root,
    );
    return typeof value === 'string' ? value : undefined;
  };
}

/** Either kind, told by its content. In a `.cihx` the XML follows a binary part. */
export async function parsePhotronHeader(bytes: Buffer, name: string): Promise<PhotronHeader> {
  const isXml = bytes.includes('<cih>');
  const content = new TextDecoder(isXml ? 'utf-8' : unicodeOf(bytes)).decode(bytes);
  const lookup = content.includes('<cih>') ? await xmlLookup(content, name) : linesLookup(content);
  const text = (field: Field): string => lookup(field)?.trim().toLowerCase() ?? '';
  const refusal = (field: Field): InputError =>
    new InputError(
      `${name} is damaged, or no Photron header: it gives no number for "${FIELDS[field][isXml ? 1 : 0]}". ${COPY_AGAIN}`,
    );
  const count = (field: Field, absent?: number): number => {
    if (/^\d{1,9}$/.test(text(field))) return Number(text(field));
    if (text(field) || absent === undefined) throw refusal(field);
    return absent;
  };
  // "4.000" could be four or four thousand.
  if (!/^\d{1,9}(\.\d{1,2}|\.\d{4,})?$/.test(text('rate'))) throw refusal('rate');
  return {
    name,
    text,
    count,
    rate: rateOfHeader(Number(text('rate')), Math.max(1, count('step', 1))),
  };
}

export function readPhotronHeader(path: string): Promise<PhotronHeader> {
  return withBytes(path, 'header', async (bytes) => {
    if (bytes.size > MAX_HEADER_BYTES) {
      throw new InputError(
        `The header file has ${bytes.size} bytes; the limit is ${MAX_HEADER_BYTES}.`,
      );
    }
    return parsePhotronHeader(await bytes.read(0, bytes.size), basename(path));
  });
}

/** The rate of frames that were saved as a video or as pictures, which can be read without it. */
export async function rateOfExport(
  reading: Promise<PhotronHeader>,
  frames: number,
): Promise<{ rate?: CameraRate; findings: Finding[] }> {
  let cause = 'it is cut off or damaged';
  try {
    const header = await reading;
    const stated = header.count('frames');
    if (stated === frames) return { rate: header.rate, findings: [] };
    cause = `it describes ${stated} frames, and the video has ${frames}`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const message = `The camera's header beside the video was not used: ${cause}.`;
  const advice = 'Check the capture rate, and whether only some of the frames were saved.';
  return { findings: [{ code: 'header-unused', severity: 'note', message, advice }] };
}
