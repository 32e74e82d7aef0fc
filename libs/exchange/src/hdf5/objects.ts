// The part of the HDF5 File Format Specification that PyTables writes: superblock 0, object headers
// and B-trees of version 1. The HDF5 library would load a pickle of gigabytes whole; this does not.
import { InputError } from '@rima/contracts';
import { damaged, foreign, uint64, type Source } from './source.js';

const SIGNATURE = '\x89HDF\r\n\x1a\n';
const [ATTRIBUTE, CONTINUATION, SYMBOL_TABLE] = [0x0c, 0x10, 0x11];
const MOST_HEADER_BYTES = 2 ** 20;
const MOST_NAME_BYTES = 2 ** 24;
const MOST_ENTRIES = 2 ** 18;

/** A group or a dataset: the messages of its header. */
export type Hdf5Object = readonly { readonly type: number; readonly body: Buffer }[];

export const padded = (length: number): number => 8 * Math.ceil(length / 8);

export function messageOf(object: Hdf5Object, type: number): Buffer | undefined {
  return object.find((message) => message.type === type)?.body;
}

export function tagged(source: Source, address: number, length: number, tag: string): Buffer {
  const bytes = source.read(address, length);
  if (bytes.toString('latin1', 0, 4) !== tag) throw damaged(`no ${tag} record at byte ${address}`);
  return bytes;
}

export function readObject(source: Source, address: number): Hdf5Object {
  const head = source.read(address, 16);
  if (head[0] !== 1) throw foreign('an object header is not of version 1');
  const blocks = [{ start: address + 16, length: head.readUInt32LE(8) }];
  const messages = [];
  let total = 0;
  for (const { start, length } of blocks) {
    if ((total += length + 16) > MOST_HEADER_BYTES) throw damaged('an object header has no end');
    const block = source.read(start, length);
    for (let at = 0; at + 8 <= length;) {
      const type = block.readUInt16LE(at);
      const body = block.subarray(at + 8, (at += 8 + block.readUInt16LE(at + 2)));
      if (type === CONTINUATION) blocks.push({ start: uint64(body, 0), length: uint64(body, 8) });
      else messages.push({ type, body });
    }
  }
  return messages;
}

export function readRoot(source: Source): Hdf5Object {
  if (source.size < 8 || source.read(0, 8).toString('latin1') !== SIGNATURE)
    throw new InputError('The file is not HDF5.');
  const head = source.read(0, 96);
  if (head[8] !== 0 || head[13] !== 8 || head[14] !== 8)
    throw foreign('its superblock is not of version 0, with 8-byte addresses');
  const promised = uint64(head, 40);
  if (promised > source.size) throw damaged(`it has ${source.size} of ${promised} bytes`);
  return readObject(source, uint64(head, 64));
}

/** What a B-tree points to, each with the key before it. */
export function leavesOf(
  source: Source,
  root: number,
  keyBytes: number,
): { key: Buffer; address: number }[] {
  const leaves = [];
  const nodes = new Set([root]);
  for (const node of nodes) {
    const head = tagged(source, node, 24, 'TREE');
    const entries = source.read(node + 24, head.readUInt16LE(6) * (keyBytes + 8));
    for (let at = 0; at < entries.length; at += keyBytes + 8) {
      const address = uint64(entries, at + keyBytes);
      if (head[5] === 0) leaves.push({ key: entries.subarray(at, at + keyBytes), address });
      else if (nodes.size === nodes.add(address).size) throw damaged('an index runs in a circle');
    }
    if (leaves.length + nodes.size > MOST_ENTRIES) throw foreign('an index has too many entries');
  }
  return leaves;
}

/** A group's members and their addresses; null for a dataset. No link is followed. */
export function membersOf(source: Source, object: Hdf5Object): Map<string, number> | null {
  const table = messageOf(object, SYMBOL_TABLE);
  if (!table) return null;
  const heap = tagged(source, uint64(table, 8), 32, 'HEAP');
  if (uint64(heap, 8) > MOST_NAME_BYTES) throw foreign('a group has too many names');
  const names = source.read(uint64(heap, 24), uint64(heap, 8));
  const members = new Map<string, number>();
  for (const { address } of leavesOf(source, uint64(table, 0), 8)) {
    const count = tagged(source, address, 8, 'SNOD').readUInt16LE(6);
    const entries = source.read(address + 8, 40 * count);
    for (let at = 0; at < entries.length; at += 40) {
      const start = uint64(entries, at);
      const name = untilNul(names.subarray(start, start + 256));
      if (members.has(name)) throw damaged('a group has a name twice');
      members.set(name, uint64(entries, at + 8));
    }
    if (members.size > MOST_ENTRIES) throw foreign('a group has too many members');
  }
  return members;
}

function untilNul(bytes: Buffer): string {
  return bytes.toString('latin1').split('\0')[0]!;
}

/** Of an attribute that holds text of a fixed length. */
export function textAttribute(object: Hdf5Object, name: string): string | undefined {
  for (const { type, body } of object) {
    if (type !== ATTRIBUTE || body[0] !== 1 || untilNul(body.subarray(8, 264)) !== name) continue;
    const typeAt = 8 + padded(body.readUInt16LE(2));
    const valueAt = typeAt + padded(body.readUInt16LE(4)) + padded(body.readUInt16LE(6));
    return untilNul(body.subarray(valueAt, valueAt + body.readUInt32LE(typeAt + 4)));
  }
  return undefined;
}
