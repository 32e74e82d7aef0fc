import { BadRequestException } from '@nestjs/common';
import type { BlindRating, RatingItem, RatingList, StoredFile } from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { NEXT_VERSION, unlessStale } from '../http/changes.js';
import { found } from '../http/found.js';
import { requireOpen } from './open.js';

/** No outline, plot or number: the machine must not lead the rater. */
const SHOWN_FILES = ['frames.json', 'frames.bin', 'voice.wav'];

/** Each rater has ids of their own, and so an order of their own. */
const itemsOf = ({ userId }: Actor): Prisma.Sql => Prisma.sql`(
  SELECT md5(concat(s."blindKey", ${userId}::text, t.id)) AS id, t.id AS "recordingId", t.settings, t.files
  FROM "StudyTake" t, "Study" s WHERE t.state IN ('unreviewed', 'accepted')) item`;

export async function listRatingItems(actor: Actor): Promise<RatingList> {
  const { db, userId, studyId } = actor;
  const { scales, lockedAt } = await db.study.findUniqueOrThrow({ where: { id: studyId } });
  const items = await db.$queryRaw<RatingItem[]>`
    SELECT id, coalesce(settings ->> 'orientation', 'posterior-top') AS orientation,
      files @> '[{"name": "voice.wav"}]' AS "hasSound", NOT files @> '[{"name": "voice.json"}]' AS "hasVideo",
      scores, coalesce(version, 0) AS version
    FROM ${itemsOf(actor)}
    LEFT JOIN "BlindRating" r ON r."recordingId" = item."recordingId" AND r."userId" = ${userId}::uuid
    ORDER BY id`;
  return { items, scales, isLocked: lockedAt !== null };
}

async function itemOf(
  actor: Actor,
  id: string,
): Promise<{ recordingId: string; files: StoredFile[] }> {
  const rows = await actor.db.$queryRaw<{ recordingId: string; files: StoredFile[] }[]>`
    SELECT "recordingId", files FROM ${itemsOf(actor)} WHERE id = ${id.replace(/\W/g, '')}`;
  const item = found(rows[0], 'recording to rate');
  actor.note({ subjectId: item.recordingId });
  return item;
}

export async function ratingFile(actor: Actor, id: string, name: string): Promise<StoredFile> {
  const { files } = await itemOf(actor, id);
  const file = found(
    files.find((entry) => entry.name === name && SHOWN_FILES.includes(name)),
    'file',
  );
  actor.note({ detail: file.name });
  return file;
}

export async function rate(
  actor: Actor,
  id: string,
  { scores, version }: BlindRating,
): Promise<void> {
  const { db, userId, studyId } = actor;
  await requireOpen(actor, studyId);
  const { recordingId } = await itemOf(actor, id);
  const { scales } = await db.study.findUniqueOrThrow({ where: { id: studyId } });
  const foreign = Object.keys(scores).find((scale) => !scales.includes(scale));
  if (foreign) throw new BadRequestException(`The study does not use the scale ${foreign}.`);
  const key = { studyId, recordingId, userId };
  const written =
    version === 0
      ? db.blindRating.createMany({ data: { ...key, scores }, skipDuplicates: true })
      : db.blindRating.updateMany({
          where: { ...key, version },
          data: { scores, ...NEXT_VERSION },
        });
  unlessStale(await written, 'rating');
}
