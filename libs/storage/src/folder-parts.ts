import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UploadEnded, type PartedUploads, type Upload } from './object-store.js';
import { isMissing } from './ping.js';

const JOINING = 'joining-';
const PREFIX = 'to-';
/** An empty file, which keeps the time. */
const BEGUN = 'begun';
const ID = 'folder';

interface Objects {
  has(key: string): Promise<boolean>;
  /** Makes a file that is on the disk into the object. */
  adopt(key: string, path: string): Promise<void>;
}

/**
 * Each upload has a folder, which also holds its drafts. Once that is removed, nothing of the
 * upload is left, and nothing that is still on its way can arrive.
 */
export class FolderParts implements PartedUploads {
  constructor(
    private readonly root: string,
    private readonly objects: Objects,
  ) {}

  async begin(key: string): Promise<Upload> {
    await mkdir(this.folderOf(key), { recursive: true, mode: 0o700 });
    await writeFile(join(this.folderOf(key), BEGUN), '');
    return { key, id: ID };
  }

  async arrived({ key }: Upload): Promise<Map<number, number> | 'joined' | 'lost'> {
    if (await this.objects.has(key)) {
      await this.discard(key);
      return 'joined';
    }
    const folder = this.folderOf(key);
    const sizes = new Map<number, number>();
    try {
      for (const name of (await readdir(folder)).filter((name) => /^\d+$/.test(name)))
        sizes.set(Number(name), (await stat(join(folder, name))).size);
    } catch (error) {
      if (isMissing(error)) return 'lost';
      throw error;
    }
    return sizes;
  }

  async directUrl(): Promise<undefined> {
    return undefined;
  }

  async put({ key }: Upload, number: number, content: AsyncIterable<Uint8Array>): Promise<void> {
    const folder = this.folderOf(key);
    await through(join(folder, `part-${randomUUID()}`), content, (draft) =>
      rename(draft, join(folder, String(number))),
    );
  }

  async join({ key }: Upload, count: number): Promise<void> {
    const folder = this.folderOf(key);
    // What a killed server left may be as large as the file.
    for (const name of await readdir(folder))
      if (name.startsWith(JOINING)) await rm(join(folder, name), { force: true });
    async function* content(): AsyncIterable<Uint8Array> {
      for (let number = 1; number <= count; number++)
        yield* createReadStream(join(folder, String(number)), { highWaterMark: 2 ** 18 });
    }
    await through(join(folder, JOINING + randomUUID()), content(), (draft) =>
      this.objects.adopt(key, draft),
    );
    await this.discard(key);
  }

  async *unfinished(): AsyncIterable<Upload & { begunAt: Date }> {
    for (const name of (await readdir(this.root).catch(unlessMissing)) ?? []) {
      if (!name.startsWith(PREFIX)) continue;
      const folder = join(this.root, name);
      const mark = await stat(join(folder, BEGUN))
        .catch(() => stat(folder))
        .catch(unlessMissing);
      const key = decodeURIComponent(name.slice(PREFIX.length));
      if (mark) yield { key, id: ID, begunAt: mark.mtime };
    }
  }

  discard(key: string): Promise<void> {
    return rm(this.folderOf(key), { recursive: true, force: true, maxRetries: 3 });
  }

  private folderOf(key: string): string {
    return join(this.root, PREFIX + encodeURIComponent(key));
  }
}

function unlessMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}

async function through(
  draft: string,
  content: AsyncIterable<Uint8Array>,
  keep: (draft: string) => Promise<void>,
): Promise<void> {
  try {
    await writeFile(draft, content, { mode: 0o600, flush: true });
    await keep(draft);
  } catch (error) {
    await rm(draft, { force: true });
    throw isMissing(error) ? new UploadEnded() : error;
  }
}
