import { BadRequestException, ConflictException, Inject, Injectable } from '@nestjs/common';
import type { Asset } from '@rima/database';
import { digestOf, newAssetKey, type ObjectStore } from '@rima/storage';
import type { Actor } from '../access/actor.js';
import { JobDispatcher } from '../analyses/job-dispatcher.js';
import { downloadName } from '../http/download-name.js';
import { found } from '../http/found.js';
import { STORE } from '../tokens.js';
import { attach } from './attach.js';
import { plainName } from './recording.dto.js';

type Content = AsyncIterable<Uint8Array>;

@Injectable()
export class AssetService {
  constructor(
    private readonly dispatcher: JobDispatcher,
    @Inject(STORE) private readonly store: ObjectStore,
  ) {}

  /** Runs after the request's own transaction. Sending the same content again changes nothing. */
  async receive(actor: Actor, asset: Asset, content: Content): Promise<void> {
    const whole = exactly(Number(asset.bytes), content);
    const [sent, stored] = asset.objectKey
      ? [(await digestOf(whole)).sha256, asset.sha256]
      : await this.keep(actor, asset, whole);
    if (sent !== stored)
      throw new ConflictException(`This recording has another ${asset.role}, which never changes.`);
  }

  async downloadUrl({ db }: Actor, id: string): Promise<string> {
    const { objectKey, recording, ...asset } = await db.asset.findUniqueOrThrow({
      where: { id },
      include: { recording: true },
    });
    const name = downloadName(recording, plainName(asset));
    return this.store.downloadUrl(found(objectKey, 'stored file'), name);
  }

  /** Resolves to the checksums of what was sent, and of what the asset now holds. */
  private async keep(
    actor: Actor,
    asset: Asset,
    content: Content,
  ): Promise<[string, string | null]> {
    const objectKey = newAssetKey(asset);
    const { sha256 } = await this.store.put(objectKey, content);
    if (asset.sha256 && asset.sha256 !== sha256) {
      await this.store.remove(objectKey);
      throw new BadRequestException(
        `The ${asset.role} arrived with SHA-256 ${sha256}, not the announced one. Send it again.`,
      );
    }
    // After a failure here the object stays: the commit may have gone through unheard.
    const now = await actor.again('file.store', (later) =>
      attach(later, this.dispatcher, asset, { objectKey, sha256, partsSha256: null }),
    );
    if (now?.objectKey !== objectKey) await this.store.remove(objectKey);
    return [sha256, found(now, 'file').sha256];
  }
}

async function* exactly(announced: number, content: Content): Content {
  let bytes = 0;
  for await (const chunk of content) {
    bytes += chunk.length;
    if (bytes > announced) break;
    yield chunk;
  }
  if (bytes === announced) return;
  const arrived = bytes > announced ? 'more' : `only ${bytes}`;
  throw new BadRequestException(
    `The file was announced with ${announced} bytes, but ${arrived} arrived.`,
  );
}
