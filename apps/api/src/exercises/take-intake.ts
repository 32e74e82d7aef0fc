import { createHash, randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BadRequestException, Inject, Injectable, PayloadTooLargeException } from '@nestjs/common';
import type { OnModuleDestroy } from '@nestjs/common';
import { descriptionIn, EXERCISE_LIMITS, formatBytes } from '@rima/contracts';
import type { ExerciseTakeDto, TakeDescription } from '@rima/contracts';
import { Workshop } from '@rima/exercise';
import type { Digest, ObjectStore } from '@rima/storage';
import type { Actor } from '../access/actor.js';
import { holdPatient } from '../patients/patient.service.js';
import { getSession } from '../sessions/session.service.js';
import { STORE } from '../tokens.js';
import { getTake, storedTake } from './take.service.js';

type Content = AsyncIterable<Uint8Array>;

export function requireTakeSize(bytes: number): void {
  if (bytes > EXERCISE_LIMITS.takeBytes) {
    throw new PayloadTooLargeException(
      `A take may have up to ${formatBytes(EXERCISE_LIMITS.takeBytes)}.`,
    );
  }
}

/** Passes the bytes on, and reads the description from the first of them. */
async function* checked(
  content: Content,
  onDescription: (found: TakeDescription) => void,
): Content {
  let start: Buffer | undefined = Buffer.alloc(0);
  let bytes = 0;
  for await (const chunk of content) {
    requireTakeSize((bytes += chunk.length));
    start &&= Buffer.concat([start, chunk]);
    const description = start && descriptionIn(start);
    if (description) {
      onDescription(description);
      start = undefined;
    }
    yield chunk;
  }
  if (start)
    throw new BadRequestException("Send the take's whole WAV file, as application/octet-stream.");
}

/** Both steps run after the request's own transaction. */
@Injectable()
export class TakeIntake implements OnModuleDestroy {
  private readonly measuring = new Workshop('measure');

  constructor(@Inject(STORE) private readonly store: ObjectStore) {}

  onModuleDestroy(): void {
    this.measuring.close();
  }

  /** The take is stored before it is measured, so that no failure of the measuring can lose it. */
  async receive(actor: Actor, sessionId: string, content: Content): Promise<ExerciseTakeDto> {
    const objectKey = `sites/${actor.siteId}/exercises/${randomUUID()}.wav`;
    let description!: TakeDescription;
    const digest = await this.store.put(
      objectKey,
      checked(content, (found) => (description = found)),
    );
    let isUsed = false;
    const [take, stored] = await actor
      .again('exercise.create', async (later) => {
        const id = await this.enter(later, sessionId, description, { objectKey, ...digest });
        const kept = await storedTake(later, id);
        // From here the commit may succeed unheard, so the object must stay whatever follows.
        isUsed = kept.objectKey === objectKey;
        later.note({ subjectId: id, detail: `sha256 ${digest.sha256}` });
        return [await getTake(later, id), kept] as const;
      })
      .finally(() => isUsed || this.store.remove(objectKey));
    return this.measure(actor, take, stored.objectKey).catch((error: unknown) => {
      console.error(`Take ${take.id} is stored, but could not be measured:`, error);
      return take;
    });
  }

  async measure(actor: Actor, take: ExerciseTakeDto, objectKey: string): Promise<ExerciseTakeDto> {
    if (take.result) return take;
    const { id, description } = take;
    const folder = await mkdtemp(join(tmpdir(), 'rima-take-'));
    const path = join(folder, 'take.wav');
    const result = await this.store
      .placeAt(objectKey, path)
      .then(() => this.measuring.run({ path, description }))
      .finally(() => rm(folder, { recursive: true, force: true }));
    const { parameters, quality } = result;
    return actor.again('exercise.measure', async (later) => {
      await later.db.$executeRaw`UPDATE "ExerciseTake"
        SET result = ${JSON.stringify(result)}::json, summary = ${JSON.stringify({ parameters, quality })}::json
        WHERE id = ${id}::uuid AND result IS NULL`;
      later.note({ subjectId: id });
      return getTake(later, id);
    });
  }

  private async enter(
    actor: Actor,
    sessionId: string,
    description: TakeDescription,
    file: Digest & { objectKey: string },
  ): Promise<string> {
    const { db, siteId } = actor;
    await holdPatient(actor, (await getSession(actor, sessionId)).patientId);
    const { name, notes } = description.exercise;
    const notesSha256 = createHash('sha256').update(JSON.stringify(notes)).digest('hex');
    const select = { id: true } as const;
    const take =
      (await db.exerciseTake.findFirst({ where: { sessionId, sha256: file.sha256 }, select })) ??
      (await db.exerciseTake.create({
        data: { siteId, sessionId, name, notesSha256, description, ...file },
        select,
      }));
    return take.id;
  }
}
