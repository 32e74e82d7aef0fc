import { writeFile } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { InputError } from '@rima/contracts';
import type { S3Settings } from '@rima/settings';
import { digesting } from './digest.js';
import { DOWNLOAD_URL_SECONDS } from './object-store.js';
import type { ByteRange, Digest, ObjectStore, Upload } from './object-store.js';
import { S3Client, S3Parts } from './s3-parts.js';

/** S3 allows 10,000 parts, so this bounds an object at 168 GB. */
const PART_BYTES = 16 * 2 ** 20;

export class S3Store implements ObjectStore {
  readonly parts: S3Parts;

  private constructor(
    private readonly client: S3Client,
    private readonly bucket: string,
    /** Only signs addresses, for those who reach the store from outside. */
    private readonly signer: S3Client,
  ) {
    this.parts = new S3Parts(client, bucket, signer);
  }

  /** Makes the bucket if it is missing. */
  static async open(settings: S3Settings): Promise<S3Store> {
    const { url, publicUrl = url, accessKey, secretKey, region } = settings;
    const clientAt = ({ hostname, port, protocol }: URL): S3Client =>
      new S3Client({
        endPoint: hostname,
        port: Number(port) || undefined,
        useSSL: protocol === 'https:',
        accessKey,
        secretKey,
        region,
      });
    const { pathname, host } = new URL(url);
    const bucket = pathname.replaceAll('/', '');
    const client = clientAt(new URL(url));
    try {
      if (!(await client.bucketExists(bucket))) await client.makeBucket(bucket, region);
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      // Another process that started at the same moment has made it.
      if (code !== 'BucketAlreadyOwnedByYou')
        throw new InputError(`Cannot use the bucket "${bucket}" at ${host}: ${message || code}`);
    }
    return new S3Store(client, bucket, clientAt(new URL(publicUrl)));
  }

  put(key: string, content: AsyncIterable<Uint8Array>): Promise<Digest> {
    return digesting(content, (chunks) => this.upload(key, chunks));
  }

  read(key: string, range?: ByteRange): Promise<Readable> {
    if (!range) return this.client.getObject(this.bucket, key);
    const length = range.end - range.start + 1;
    return this.client.getPartialObject(this.bucket, key, range.start, length);
  }

  async size(key: string): Promise<number> {
    return (await this.client.statObject(this.bucket, key)).size;
  }

  async keys(folder: string): Promise<string[]> {
    const objects = await this.client.listObjectsV2(this.bucket, `${folder}/`, true).toArray();
    return (objects as { name: string }[]).map(({ name }) => name);
  }

  async placeAt(key: string, path: string): Promise<void> {
    await writeFile(path, await this.read(key), { mode: 0o600 });
  }

  async remove(key: string): Promise<void> {
    await this.parts.discard(key);
    await this.client.removeObject(this.bucket, key);
  }

  downloadUrl(key: string, fileName: string): Promise<string> {
    return this.signer.presignedGetObject(this.bucket, key, DOWNLOAD_URL_SECONDS, {
      'response-content-disposition': `attachment; filename="${fileName}"`,
    });
  }

  /** Holds one part at a time, and completes the object only if the content ends without error. */
  private async upload(key: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    const { client, bucket, parts } = this;
    let upload: Upload | undefined;
    let count = 0;
    let held: Uint8Array[] = [];
    let heldBytes = 0;
    const sendHeld = async (): Promise<void> => {
      upload ??= await parts.begin(key);
      await parts.send(upload, ++count, Buffer.concat(held));
      [held, heldBytes] = [[], 0];
    };
    try {
      for await (const chunk of content) {
        if (heldBytes >= PART_BYTES) await sendHeld();
        held.push(chunk);
        heldBytes += chunk.length;
      }
      if (!upload) return void (await client.putObject(bucket, key, Buffer.concat(held)));
      await sendHeld();
      await parts.join(upload, count);
    } catch (error) {
      // The first error is the one to report; parts left behind never become an object.
      if (upload) await parts.discard(key).catch(() => {});
      throw error;
    }
  }
}
