import { createHash } from 'node:crypto';
import { Client } from 'minio';
import { PART_URL_SECONDS, UploadEnded, type PartedUploads, type Upload } from './object-store.js';

export class S3Client extends Client {
  /** The library sends an empty delimiter, for which Swift lists no unfinished upload. */
  override makeRequestAsync(
    ...[options, ...rest]: Parameters<Client['makeRequestAsync']>
  ): ReturnType<Client['makeRequestAsync']> {
    const query = options.query?.replace('uploads&delimiter=&', 'uploads&');
    return super.makeRequestAsync({ ...options, query }, ...rest);
  }

  /** The library keeps this call to itself. */
  override listParts(bucket: string, key: string, id: string): ReturnType<Client['listParts']> {
    return super.listParts(bucket, key, id);
  }
}

const codeOf = (error: unknown): string => (error as { code?: string }).code ?? '';

/** S3's multipart uploads. */
export class S3Parts implements PartedUploads {
  constructor(
    private readonly client: S3Client,
    private readonly bucket: string,
    private readonly signer: S3Client,
  ) {}

  async begin(key: string): Promise<Upload> {
    return { key, id: await this.client.initiateNewMultipartUpload(this.bucket, key, {}) };
  }

  async arrived({ key, id }: Upload): Promise<Map<number, number> | 'joined' | 'lost'> {
    try {
      const parts = await this.client.listParts(this.bucket, key, id);
      return new Map(parts.map(({ part, size }) => [part, size]));
    } catch (error) {
      if (codeOf(error) !== 'NoSuchUpload') throw error;
    }
    try {
      await this.client.statObject(this.bucket, key);
      return 'joined';
    } catch (error) {
      if (['NotFound', 'NoSuchKey'].includes(codeOf(error))) return 'lost';
      throw error;
    }
  }

  directUrl({ key, id }: Upload, number: number): Promise<string> {
    const query = { partNumber: String(number), uploadId: id };
    return this.signer.presignedUrl('PUT', this.bucket, key, PART_URL_SECONDS, query);
  }

  async put(upload: Upload, number: number, content: AsyncIterable<Uint8Array>): Promise<void> {
    const chunks = [];
    for await (const chunk of content) chunks.push(chunk);
    await this.send(upload, number, Buffer.concat(chunks)).catch((error: unknown) => {
      throw codeOf(error) === 'NoSuchUpload' ? new UploadEnded() : error;
    });
  }

  async send({ key, id }: Upload, number: number, body: Buffer): Promise<void> {
    await this.client.makeRequestAsyncOmit(
      {
        method: 'PUT',
        bucketName: this.bucket,
        objectName: key,
        query: `partNumber=${number}&uploadId=${encodeURIComponent(id)}`,
        headers: { 'Content-MD5': createHash('md5').update(body).digest('base64') },
      },
      body,
    );
  }

  async join({ key, id }: Upload, count: number): Promise<void> {
    const parts = await this.client.listParts(this.bucket, key, id);
    if (parts.length !== count) throw new Error(`S3 lists ${parts.length} of ${count} parts`);
    await this.client.completeMultipartUpload(this.bucket, key, id, parts);
  }

  async *unfinished(): AsyncIterable<Upload & { begunAt: Date }> {
    for (let [keyMarker, idMarker, hasMore] = ['', '', true]; hasMore;) {
      const page = await this.client.listIncompleteUploadsQuery(
        this.bucket,
        '',
        keyMarker,
        idMarker,
        '',
      );
      for (const { key, uploadId: id, initiated } of page.uploads) {
        yield { key, id, begunAt: initiated };
        [keyMarker, idMarker] = [key, id];
      }
      hasMore = page.isTruncated && page.uploads.length > 0;
    }
  }

  async discard(key: string): Promise<void> {
    const { client, bucket } = this;
    const { uploads } = await client.listIncompleteUploadsQuery(bucket, key, '', '', '');
    for (const { uploadId } of uploads.filter((upload) => upload.key === key))
      await client.abortMultipartUpload(bucket, key, uploadId);
  }
}
