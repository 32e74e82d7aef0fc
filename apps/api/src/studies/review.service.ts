import type {
  Result,
  Review,
  StoredFile,
  StudyAnalysis,
  TakeDto,
  TakePage,
  TakeQuery,
} from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { NEXT_VERSION, unlessStale } from '../http/changes.js';
import { found } from '../http/found.js';
import { requireOpen } from './open.js';
import { toPage } from './progress.service.js';

const PAGE = 100;
/** What the player needs. Uploads stay with their site. */
const SHOWN_FILES =
  /^((view|frames|outlines-\d+)\.json|(frames|phonovibrogram|kymogram|sound|spectrogram)\.bin|voice\.wav|\w+\.png)$/;

/** Without the arm, so that a review need not know it. */
const TAKES = Prisma.sql`pseudonym, "timepointId", task, number, "analysisId", quality::text, state, reason, "reviewVersion"
  FROM "StudyTake" t JOIN "StudyParticipant" p ON p.id = t."enrolmentId"`;

export async function listTakes({ db }: Actor, { state, offset }: TakeQuery): Promise<TakePage> {
  return toPage(
    await db.$queryRaw<TakeDto[]>`SELECT (count(*) OVER ())::int AS total, ${TAKES}
      JOIN "Timepoint" timepoint ON timepoint.id = "timepointId" WHERE state = coalesce(${state ?? null}, state)
      ORDER BY length(pseudonym), pseudonym, timepoint.day, task, number LIMIT ${PAGE} OFFSET ${offset}`,
  );
}

async function storedAnalysis(
  actor: Actor,
  id: string,
): Promise<{ result: Result; files: StoredFile[] }> {
  const rows = await actor.db.$queryRaw<{ result: Result; files: StoredFile[] }[]>`
    SELECT result, files FROM "StudyAnalysis" WHERE id = ${id}::uuid`;
  const { result, files } = found(rows[0], 'analysis in this study');
  actor.note({ subjectId: id });
  return { result, files: files.filter(({ name }) => SHOWN_FILES.test(name)) };
}

export async function getStudyAnalysis(actor: Actor, id: string): Promise<StudyAnalysis> {
  const { result, files } = await storedAnalysis(actor, id);
  const [take] = await actor.db.$queryRaw<
    TakeDto[]
  >`SELECT ${TAKES} WHERE "analysisId" = ${id}::uuid`;
  return {
    ...found(take, 'analysis in this study'),
    // A file's checksum would tie the pseudonym to any copy of that file.
    result: { ...result, provenance: { ...result.provenance, inputs: [] } },
    files: files.map(({ name, bytes, sha256 }) => ({ name, bytes, sha256 })),
  };
}

export async function studyFile(actor: Actor, id: string, name: string): Promise<StoredFile> {
  const file = found(
    (await storedAnalysis(actor, id)).files.find((entry) => entry.name === name),
    'file',
  );
  actor.note({ detail: file.name });
  return file;
}

export async function review(
  actor: Actor,
  analysisId: string,
  { version, ...decision }: Review,
): Promise<void> {
  const { db, studyId, userId } = actor;
  await requireOpen(actor, studyId);
  await storedAnalysis(actor, analysisId);
  const [key, data] = [
    { studyId, analysisId },
    { ...decision, userId },
  ];
  const written =
    version === 0
      ? db.review.createMany({ data: { ...key, ...data }, skipDuplicates: true })
      : db.review.updateMany({ where: { ...key, version }, data: { ...data, ...NEXT_VERSION } });
  unlessStale(await written, 'review');
  actor.note({ detail: decision.accepted ? 'accepted' : 'rejected' });
}
