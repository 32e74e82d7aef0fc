import { ConflictException } from '@nestjs/common';
import type { Actor } from '../access/actor.js';

/** A data lock waits for the transaction that has called this. */
export async function requireOpen({ db }: Actor, studyId: string): Promise<void> {
  const [study] = await db.$queryRaw<
    { isOpen: boolean }[]
  >`SELECT study_is_open(${studyId}::uuid) AS "isOpen"`;
  if (!study!.isOpen)
    throw new ConflictException("The study's data are locked. Its coordinator can unlock them.");
}

/** For a change to the study's own row: it waits for all who hold `requireOpen`. */
export async function holdStudy({ db, studyId }: Actor): Promise<void> {
  await db.$executeRaw`SELECT FROM "Study" WHERE id = ${studyId}::uuid FOR NO KEY UPDATE`;
}
