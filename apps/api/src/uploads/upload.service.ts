import { setTimeout as sleep } from 'node:timers/promises';
import { BadRequestException, ConflictException, Inject, Injectable } from '@nestjs/common';
import { counted, partsOf, type Part, type UploadState, type WantedPart } from '@rima/contracts';
import type { Asset } from '@rima/database';
import type { RunSettings } from '@rima/settings';
import { newAssetKey, UrlSigner, type ObjectStore, type Upload } from '@rima/storage';
import type { Actor } from '../access/actor.js';
import { JobDispatcher } from '../analyses/job-dispatcher.js';
import { hashOf } from '../auth/secrets.js';
import { found } from '../http/found.js';
import { attach } from '../recordings/attach.js';
import { SETTINGS, STORE } from '../tokens.js';
import { checksumsOf, damaged } from './checksums.js';

const PARTS_AT_ONCE = 16;
/** Checking a large file takes longer than a proxy waits for an answer. */
const PATIENCE_MS = 10_000;
const FAILURE_KEPT_MS = 60_000;

const NO_UPLOAD = { uploadKey: null, uploadId: null };
const digestOfList = (checksums: readonly string[]): string => hashOf(checksums.join(''));

/** The database names an upload and the store knows its parts, so a sender keeps no state. */
@Injectable()
export class UploadService {
  /** By key. A check that a restart has cut short begins again at the next request. */
  private readonly checks = new Map<string, Promise<boolean>>();

  constructor(
    private readonly dispatcher: JobDispatcher,
    @Inject(STORE) private readonly store: ObjectStore,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {}

  /** Takes the upload's next step. Runs after the request's own transaction. */
  async advance(actor: Actor, given: Asset, checksums: readonly string[]): Promise<UploadState> {
    const bytes = Number(given.bytes);
    const parts = partsOf(bytes);
    if (checksums.length !== parts.length) {
      throw new BadRequestException(
        `parts: the file has ${counted(parts.length, 'part')} of up to ${parts[0]!.bytes} bytes.`,
      );
    }
    const partsSha256 = digestOfList(checksums);
    const isBegun = given.objectKey ?? given.uploadKey;
    const asset = isBegun ? given : await this.begin(actor, given, partsSha256);
    if (asset.partsSha256 !== partsSha256) {
      throw new ConflictException(
        asset.objectKey
          ? `This recording has its ${asset.role} already, which never changes.`
          : 'This is not the file whose upload was begun. Choose that one, or add a new recording.',
      );
    }
    if (asset.objectKey) return { stored: true, arrivedBytes: bytes, wanted: [] };

    const upload = { key: asset.uploadKey!, id: asset.uploadId! };
    if (!this.checks.has(upload.key)) {
      const arrived = await this.store.parts.arrived(upload);
      if (arrived === 'lost')
        return this.advance(actor, await this.giveUp(actor, asset), checksums);
      const missing =
        arrived === 'joined' ? [] : parts.filter((part) => arrived.get(part.number) !== part.bytes);
      if (missing.length > 0) {
        const next = missing.slice(0, PARTS_AT_ONCE);
        return {
          stored: false,
          arrivedBytes: missing.reduce((left, part) => left - part.bytes, bytes),
          wanted: await Promise.all(next.map((part) => this.address(upload, part, checksums))),
        };
      }
      if (!this.checks.has(upload.key))
        this.remember(upload.key, this.finish(actor, asset, upload, arrived === 'joined'));
    }
    return { stored: await this.awaitCheck(upload.key), arrivedBytes: bytes, wanted: [] };
  }

  private async begin(actor: Actor, asset: Asset, partsSha256: string): Promise<Asset> {
    const { id } = asset;
    const upload = await this.store.parts.begin(newAssetKey(asset));
    const now = await actor.again('file.upload', async ({ db }) => {
      await db.asset.updateMany({
        where: {
          id,
          objectKey: null,
          uploadKey: null,
          OR: [{ partsSha256: null }, { partsSha256 }],
        },
        data: { partsSha256, uploadKey: upload.key, uploadId: upload.id },
      });
      return db.asset.findUnique({ where: { id } });
    });
    if (now?.uploadKey !== upload.key) await this.store.parts.discard(upload.key);
    return found(now, 'file');
  }

  /** A trigger sees to the removal of what has arrived. */
  private giveUp(
    actor: Actor,
    { id, uploadKey, partsSha256 }: Asset,
    isOtherContent = false,
  ): Promise<Asset> {
    return actor.again('file.restart', async ({ db }) => {
      const data = { ...NO_UPLOAD, partsSha256: isOtherContent ? null : partsSha256 };
      await db.asset.updateMany({ where: { id, uploadKey }, data });
      return found(await db.asset.findUnique({ where: { id } }), 'file');
    });
  }

  private async address(
    upload: Upload,
    part: Part,
    checksums: readonly string[],
  ): Promise<WantedPart> {
    const { number, bytes } = part;
    const named = { ...upload, number, bytes, sha256: checksums[number - 1]! };
    const relayUrl = new UrlSigner(this.settings.secret).partUrl(named);
    const url = (await this.store.parts.directUrl(upload, number)) ?? relayUrl;
    return { ...part, url, relayUrl };
  }

  /** Reads the object back, so that what is confirmed is what the store holds. */
  private async finish(
    actor: Actor,
    asset: Asset,
    upload: Upload,
    isJoined: boolean,
  ): Promise<boolean> {
    const parts = partsOf(Number(asset.bytes));
    if (!isJoined) await this.store.parts.join(upload, parts.length);
    const read = await checksumsOf(await this.store.read(upload.key), parts[0]!.bytes);
    const partsSha256 = digestOfList(read.parts);
    if (partsSha256 !== asset.partsSha256) {
      await this.giveUp(actor, asset);
      throw damaged(`The ${asset.role}`);
    }
    if (asset.sha256 && asset.sha256 !== read.sha256) {
      await this.giveUp(actor, asset, true);
      throw new BadRequestException(
        `The ${asset.role} has the SHA-256 ${read.sha256}, not the announced one.`,
      );
    }
    const stored = { objectKey: upload.key, sha256: read.sha256, partsSha256 };
    const now = await actor.again('file.store', (later) =>
      attach(later, this.dispatcher, asset, stored),
    );
    return found(now, 'file').objectKey === upload.key;
  }

  /** A failure is kept for the sender, who may be between two requests. */
  private remember(key: string, check: Promise<boolean>): void {
    const forget = (): boolean => this.checks.get(key) === check && this.checks.delete(key);
    this.checks.set(key, check);
    check.then(forget, () => setTimeout(forget, FAILURE_KEPT_MS).unref());
  }

  private async awaitCheck(key: string): Promise<boolean> {
    try {
      return await Promise.race([this.checks.get(key)!, sleep(PATIENCE_MS, false, { ref: false })]);
    } catch (error) {
      this.checks.delete(key);
      throw error;
    }
  }
}
