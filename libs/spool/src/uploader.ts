import { createHash } from 'node:crypto';
import { uploadStateSchema, type WantedPart } from '@rima/contracts';
import { exchange, NoAnswer, type Api } from './http.js';
import { Pace } from './pace.js';
import type { PartedFile } from './parted-file.js';

/** Well within the life of a part's address. */
const ADDRESSES_USED_MS = 300_000;
const FAILURES_BEFORE_RELAY = 3;
const RELAY_MS = 600_000;

/** Sends those parts of a file that the server lacks. */
export class Uploader {
  readonly pace = new Pace();
  /** Of the object store's own address, in a row. */
  private failures = 0;
  private relayUntil = 0;

  async upload(
    api: Api,
    assetId: string,
    file: PartedFile,
    onSent: (bytes: number) => void,
    signal: AbortSignal,
  ): Promise<void> {
    const [path, body] = [`/assets/${assetId}/upload`, { parts: file.checksums }];
    for (;;) {
      const { stored, wanted, arrivedBytes } = await api.ask(path, body, uploadStateSchema, signal);
      if (stored) return;
      const askedAt = performance.now();
      let sent = arrivedBytes;
      onSent(sent);
      for (const part of wanted) {
        if (performance.now() - askedAt > ADDRESSES_USED_MS) break;
        await this.put(api, part, await file.read(part), (bytes) => onSent(sent + bytes), signal);
        sent += part.bytes;
      }
    }
  }

  /** A clinic's network may let the room reach the server but not the object store. */
  private async put(
    { server }: Api,
    { url, relayUrl }: WantedPart,
    content: Buffer,
    onSent: (bytes: number) => void,
    signal: AbortSignal,
  ): Promise<void> {
    const send = (to: string, headers = {}): Promise<string> =>
      exchange(new URL(to, server), {
        method: 'PUT',
        headers: { ...headers, 'Content-Length': content.length },
        body: this.pace.through(content, onSent),
        signal,
      });
    if (url === relayUrl || performance.now() < this.relayUntil) return void (await send(relayUrl));
    try {
      // Of the checksums, only this one makes every S3 refuse a damaged part.
      await send(url, { 'Content-MD5': createHash('md5').update(content).digest('base64') });
      this.failures = 0;
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
      await send(relayUrl);
      if (++this.failures >= FAILURES_BEFORE_RELAY) this.relayUntil = performance.now() + RELAY_MS;
    }
  }
}
