import { BadRequestException, ConflictException, Inject, Injectable } from '@nestjs/common';
import type { OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import { Database } from '@rima/database';
import { log } from '@rima/log';
import type { ObjectStore } from '@rima/storage';
import type { Actor, AfterCommit } from '../access/actor.js';
import { STORE } from '../tokens.js';
import { getPatient } from './patient.service.js';

const RETRY_EVERY_MS = 600_000;

/** The rows go in one transaction, which lists the objects; those go after it, until none is left. */
@Injectable()
export class Eraser implements OnModuleInit, OnModuleDestroy {
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly database: Database,
    @Inject(STORE) private readonly store: ObjectStore,
  ) {}

  onModuleInit(): void {
    void this.removeObjects();
    this.timer = setInterval(() => void this.removeObjects(), RETRY_EVERY_MS).unref();
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  async erase(actor: Actor, id: string, familyName: string): Promise<AfterCommit<void>> {
    const patient = await getPatient(actor, id);
    if (patient.mergedIntoId)
      throw new ConflictException('This record has been merged into another. Erase that one.');
    if (patient.familyName.normalize() !== familyName.normalize())
      throw new BadRequestException(
        "That is not the patient's family name, so nothing was erased.",
      );
    const enrolments = await actor.db.enrolment.findMany({
      where: { patient: { OR: [{ id }, { mergedIntoId: id }] } },
    });
    actor.note({ alsoIn: enrolments.map(({ studyId }) => studyId), subjectId: undefined });
    await actor.db.$executeRaw`SELECT erase_exercises(${id}::uuid)`;
    await actor.db.$executeRaw`SELECT erase_patient(${id}::uuid)`;
    return () => this.removeObjects();
  }

  /** A key that ends in a slash is a folder. */
  private async remove(key: string): Promise<void> {
    const keys = key.endsWith('/') ? await this.store.keys(key.slice(0, -1)) : [key];
    for (const one of keys) await this.store.remove(one);
  }

  private async removeObjects(): Promise<void> {
    const postpone = (error: Error): void =>
      log.warn({ error }, "An erased patient's file cannot be removed now, and will be later");
    const objects = await this.database.erasedObject.findMany().catch(postpone);
    for (const { objectKey } of objects ?? []) {
      await this.remove(objectKey)
        .then(() => this.database.erasedObject.deleteMany({ where: { objectKey } }))
        .catch(postpone);
    }
  }
}
