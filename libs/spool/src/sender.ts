import { createHash } from 'node:crypto';
import { filedTakeSchema, InputError, isSingleRole, uploadStateSchema } from '@rima/contracts';
import type { FiledTake, NewTake, WantedPart } from '@rima/contracts';
import type { Connection } from './courier-types.js';
import { exchange, NoAnswer, Refusal, type Api } from './http.js';
import { Pace } from './pace.js';
import { PartedFile } from './parted-file.js';
import type { Spool } from './spool.js';
import type { Take, TakeFile } from './take.js';

/** Trying again would not help against these. */
const FINAL_STATUSES = [400, 409, 410, 413];
/** Well within the life of a part's address. */
const ADDRESSES_USED_MS = 300_000;
const FAILURES_BEFORE_RELAY = 3;
const RELAY_MS = 600_000;

/** Takes one take to the server, from wherever an earlier try has stopped. */
export class Sender {
  readonly pace = new Pace();
  progress: Connection['sending'] = null;
  /** So that a break does not cost another reading of the whole file. */
  private lastFile?: PartedFile;
  /** Of the object store's own address, in a row. */
  private failures = 0;
  private relayUntil = 0;

  constructor(private readonly spool: Spool) {}

  /**
   * Resolves to the recording's id once the server has named each file's checksum as stored.
   * An InputError means that the take needs a person.
   */
  async deliver(api: Api, take: Take, signal: AbortSignal): Promise<string> {
    try {
      const announcement = announce(take);
      const filed = await api.ask('/agent/takes', announcement, filedTakeSchema, signal);
      let done = 0;
      for (const [index, asset] of assetsOf(announcement, filed).entries()) {
        const file = take.files[index]!;
        const onSent = (bytes: number): void => {
          this.progress = { takeId: take.id, sentBytes: done + bytes, bytes: take.bytes };
        };
        onSent(0);
        if (!asset.stored)
          await this.upload(api, asset.id, await this.open(take, file, signal), onSent, signal);
        done += file.bytes;
      }
      const last = await api.ask(`/agent/takes/${take.id}`, undefined, filedTakeSchema, signal);
      const isConfirmed = assetsOf(announcement, last).every(
        ({ stored, sha256 }, index) => stored && sha256 === take.files[index]!.sha256,
      );
      if (!isConfirmed) throw new Error('The server has not confirmed every file of a take.');
      this.lastFile = undefined;
      return last.recordingId;
    } catch (error) {
      const isFinal = error instanceof Refusal && FINAL_STATUSES.includes(error.status);
      throw isFinal ? new InputError(error.message) : error;
    } finally {
      this.progress = null;
    }
  }

  private async open(take: Take, file: TakeFile, signal: AbortSignal): Promise<PartedFile> {
    const path = this.spool.pathOf(take, file);
    if (this.lastFile?.path !== path) this.lastFile = await PartedFile.open(path, file, signal);
    return this.lastFile;
  }

  private async upload(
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

function announce({ id, patient, date, task, fps, orientation, files }: Take): NewTake {
  const announced = files.map(({ role, name, bytes, sha256 }, index) => {
    const isRepeat = isSingleRole(role) && files.findIndex((file) => file.role === role) < index;
    return { role: isRepeat ? ('companion' as const) : role, fileName: name, bytes, sha256 };
  });
  return { id, patient: patient!, date, task, fps, orientation, files: announced };
}

/** In the order of the take's files. */
function assetsOf({ files }: NewTake, { assets }: FiledTake): FiledTake['assets'] {
  const left = [...assets];
  return files.map(({ role }) => {
    const at = left.findIndex((asset) => asset.role === role);
    if (at < 0) throw new Error(`The server does not list the ${role} of a take.`);
    return left.splice(at, 1)[0]!;
  });
}
