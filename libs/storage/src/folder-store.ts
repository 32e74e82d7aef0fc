import { randomUUID } from 'node:crypto';
import { link, mkdir, open, readdir, rename, rm, stat, symlink, writeFile } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import type { Readable } from 'node:stream';
import { digesting } from './digest.js';
import { FolderParts } from './folder-parts.js';
import type { ByteRange, Digest, ObjectStore } from './object-store.js';
import { isMissing } from './ping.js';
import type { UrlSigner } from './url-signer.js';

const INCOMING = '.incoming';
const ABANDONED_AFTER_MS = 3_600_000;

export class FolderStore implements ObjectStore {
  readonly parts: FolderParts;

  constructor(
    private readonly root: string,
    private readonly signer: UrlSigner,
  ) {
    this.parts = new FolderParts(join(root, '.parts'), {
      has: (key) => this.has(key),
      adopt: (key, path) => this.adopt(key, path),
    });
  }

  static async open(root: string, signer: UrlSigner): Promise<FolderStore> {
    const incoming = join(root, INCOMING);
    await mkdir(incoming, { recursive: true, mode: 0o700 });
    // A killed process leaves its drafts. Recent ones may be those of a live process.
    for (const name of await readdir(incoming)) {
      const draft = await stat(join(incoming, name)).catch(() => undefined);
      if (draft && Date.now() - draft.mtimeMs > ABANDONED_AFTER_MS) {
        await rm(join(incoming, name), { force: true });
      }
    }
    return new FolderStore(root, signer);
  }

  async put(key: string, content: AsyncIterable<Uint8Array>): Promise<Digest> {
    const draft = join(this.root, INCOMING, randomUUID());
    await mkdir(dirname(draft), { recursive: true, mode: 0o700 });
    try {
      const digest = await digesting(content, (chunks) =>
        writeFile(draft, chunks, { mode: 0o600, flush: true }),
      );
      await this.adopt(key, draft);
      return digest;
    } finally {
      await rm(draft, { force: true });
    }
  }

  async read(key: string, range?: ByteRange): Promise<Readable> {
    return (await open(this.pathOf(key))).createReadStream(range);
  }

  async size(key: string): Promise<number> {
    return (await stat(this.pathOf(key))).size;
  }

  async keys(folder: string): Promise<string[]> {
    const entries = await readdir(this.pathOf(folder), {
      recursive: true,
      withFileTypes: true,
    }).catch((error: unknown) => (isMissing(error) ? [] : Promise.reject(error)));
    return entries
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) =>
        relative(this.root, join(parentPath, name)).replaceAll(sep, '/'),
      );
  }

  async placeAt(key: string, path: string): Promise<void> {
    // A missing object is the store's fault, and must not be taken for a bad upload.
    await this.size(key);
    // Windows lets only some users make symbolic links.
    await (process.platform === 'win32' ? link : symlink)(this.pathOf(key), path);
  }

  async remove(key: string): Promise<void> {
    await this.parts.discard(key);
    await rm(this.pathOf(key), { force: true });
  }

  async downloadUrl(key: string, fileName: string): Promise<string> {
    return this.signer.url(key, fileName);
  }

  private async adopt(key: string, draft: string): Promise<void> {
    const path = this.pathOf(key);
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await rename(draft, path);
    await this.syncFolders(key);
  }

  /** A process that was killed may not have come to sync the object's name. */
  private async has(key: string): Promise<boolean> {
    try {
      await this.size(key);
    } catch (error) {
      if (isMissing(error)) return false;
      throw error;
    }
    await this.syncFolders(key);
    return true;
  }

  private pathOf(key: string): string {
    if (!/^\w[\w.-]*(\/\w[\w.-]*)*$/.test(key)) throw new RangeError(`Not an object key: ${key}`);
    return join(this.root, key);
  }

  /** A new name outlasts a power cut only once its folders are on disk. Windows has no such call. */
  private async syncFolders(key: string): Promise<void> {
    if (process.platform === 'win32') return;
    const parts = key.split('/');
    while (parts.pop()) {
      const folder = await open(join(this.root, ...parts));
      await folder.sync().finally(() => folder.close());
    }
  }
}
