import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { InputError } from '@rima/contracts';
import type { StoredObject } from '@rima/database';
import { folderStore, type Digest, type ObjectStore } from '@rima/storage';
import { z } from 'zod';

const FORMAT = 1;
const MANIFEST = 'manifest.json';
const OBJECT_LIST = 'objects.jsonl.gz';

const digestSchema = z.object({ bytes: z.int(), sha256: z.string() });
const manifestSchema = z.object({
  format: z.literal(FORMAT),
  migrations: z.array(z.string()),
  anchors: z.record(z.uuid(), z.object({ number: z.int(), hash: z.string() })),
  tables: z.array(
    digestSchema.extend({ name: z.string().regex(/^\w+$/), columns: z.array(z.string()) }),
  ),
  objectList: digestSchema,
  /** What was wrong on the server already: absent there, or copied to `damaged/` as it was. */
  faults: z.record(z.string(), z.enum(['missing', 'altered'])),
});
export type Manifest = z.infer<typeof manifestSchema>;

export const objectPath = (key: string): string => `objects/${key}`;
export const damagedPath = (key: string): string => `damaged/${key}`;
export const tablePath = (snapshot: string, table: string): string =>
  `snapshots/${snapshot}/${table}.copy.gz`;
export const listPath = (snapshot: string): string => `snapshots/${snapshot}/${OBJECT_LIST}`;

/** A backup folder: snapshots of the database, and the objects that they share. Files appear whole or not at all. */
export class Shelf {
  private constructor(
    readonly folder: string,
    readonly files: ObjectStore,
  ) {}

  /** It writes nothing, so the folder may be read-only. */
  static at(folder: string): Shelf {
    return new Shelf(folder, folderStore(folder));
  }

  /** Oldest first, finished or not. */
  async begun(): Promise<string[]> {
    const names = await readdir(join(this.folder, 'snapshots')).catch(() => []);
    return names.filter((one) => /^\d{4}-[\w-]+Z$/.test(one)).sort();
  }

  /** Oldest first. One without a manifest was never finished. */
  async snapshots(): Promise<string[]> {
    const finished = [];
    for (const name of await this.begun()) {
      if ((await readdir(join(this.folder, 'snapshots', name))).includes(MANIFEST))
        finished.push(name);
    }
    return finished;
  }

  /** The named snapshot, or the newest. */
  async choose(name?: string): Promise<string> {
    const names = await this.snapshots();
    if (names.length === 0) throw new InputError(`${this.folder} holds no finished Rima backup.`);
    if (name && !names.includes(name))
      throw new InputError(`There is no snapshot ${name}. The backup has: ${names.join(', ')}.`);
    return name ?? names.at(-1)!;
  }

  async manifest(snapshot: string): Promise<Manifest> {
    const path = join(this.folder, 'snapshots', snapshot, MANIFEST);
    const content = await readFile(path, 'utf8')
      .then((text) => Object(JSON.parse(text)) as { format?: unknown })
      .catch(() => ({ format: undefined }));
    if (Number(content.format) > FORMAT)
      throw new InputError('The backup is of a newer Rima. Upgrade Rima first.');
    const { data } = manifestSchema.safeParse(content);
    if (!data) throw new InputError(`${path} is damaged or cannot be read.`);
    return data;
  }

  async finish(snapshot: string, manifest: Omit<Manifest, 'format'>): Promise<void> {
    const text = JSON.stringify({ format: FORMAT, ...manifest }, null, 2);
    await this.files.put(`snapshots/${snapshot}/${MANIFEST}`, Readable.from([Buffer.from(text)]));
  }

  pack(path: string, content: AsyncIterable<Uint8Array | string>): Promise<Digest> {
    return this.files.put(path, Readable.from(content).compose(createGzip()));
  }

  async *unpack(path: string): AsyncGenerator<Uint8Array> {
    yield* (await this.files.read(path)).compose(createGunzip());
  }

  async *objects(snapshot: string): AsyncGenerator<StoredObject> {
    const input = Readable.from(this.unpack(listPath(snapshot)));
    for await (const line of createInterface({ input })) yield JSON.parse(line) as StoredObject;
  }
}
