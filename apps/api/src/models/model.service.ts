import { BadRequestException, ConflictException, Inject, Injectable } from '@nestjs/common';
import { PayloadTooLargeException } from '@nestjs/common';
import { formatBytes, MOST_MODEL_BYTES, type ModelDto, type ModelList } from '@rima/contracts';
import type { Model } from '@rima/database';
import { newModelKey, type ObjectStore } from '@rima/storage';
import type { Actor } from '../access/actor.js';
import { JobDispatcher } from '../analyses/job-dispatcher.js';
import { countCorrectedFrames } from '../corrections/corrected-frames.js';
import { found } from '../http/found.js';
import { STORE } from '../tokens.js';

type Content = AsyncIterable<Uint8Array>;

@Injectable()
export class ModelService {
  constructor(
    private readonly dispatcher: JobDispatcher,
    @Inject(STORE) private readonly store: ObjectStore,
  ) {}

  async list(actor: Actor): Promise<ModelList> {
    const models = await actor.db.model.findMany({ orderBy: { createdAt: 'desc' } });
    return { items: models.map(toModelDto), correctedFrames: await countCorrectedFrames(actor) };
  }

  /** Runs after the request's own transaction. The API only stores the bytes; a worker opens them. */
  async receive(actor: Actor, name: string, content: Content): Promise<ModelDto> {
    const { siteId } = actor;
    const objectKey = newModelKey(siteId);
    const digest = await this.store.put(objectKey, withinLimit(content));
    return actor.again('model.create', async (later) => {
      const model = await later.db.model.create({ data: { siteId, name, objectKey, ...digest } });
      later.note({ subjectId: model.id, detail: `sha256 ${model.sha256}` });
      this.dispatcher.send(later, [model.id]);
      return toModelDto(model);
    });
  }

  async activate(actor: Actor, id: string | null): Promise<ModelList> {
    const { db, siteId } = actor;
    await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${`rima.model ${siteId}`}))`;
    const model = id === null ? null : found(await db.model.findUnique({ where: { id } }), 'model');
    if (model?.state === 'checking')
      throw new ConflictException('This model is still being checked. Try again in a moment.');
    if (model?.state === 'refused')
      throw new ConflictException(`This model was refused. ${model.problem}`);
    await db.model.updateMany({ where: { isActive: true }, data: { isActive: null } });
    if (model) await db.model.update({ where: { id: model.id }, data: { isActive: true } });
    actor.note({ subjectId: model?.id, detail: model ? `sha256 ${model.sha256}` : "the server's" });
    return this.list(actor);
  }
}

function toModelDto(model: Model): ModelDto {
  const { id, name, sha256, bytes, state, problem } = model;
  const [createdAt, isActive] = [model.createdAt.toISOString(), model.isActive === true];
  return { id, name, sha256, bytes, createdAt, state, problem, isActive };
}

export function requireModelSize(bytes: number): void {
  if (bytes > MOST_MODEL_BYTES)
    throw new PayloadTooLargeException(`A model may have up to ${formatBytes(MOST_MODEL_BYTES)}.`);
}

async function* withinLimit(content: Content): Content {
  let bytes = 0;
  for await (const chunk of content) {
    requireModelSize((bytes += chunk.length));
    yield chunk;
  }
  if (bytes === 0)
    throw new BadRequestException("Send the ONNX file's bytes, as application/octet-stream.");
}
