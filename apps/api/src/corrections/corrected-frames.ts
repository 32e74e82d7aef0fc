import { createHash } from 'node:crypto';
import { counted, paintedFileNames, type Result, type StoredFile } from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { ObjectStore } from '@rima/storage';
import type { Actor } from '../access/actor.js';
import type { ZipEntry } from '../http/send-zip.js';

/** Each recording's newest finished analysis, if it has painted frames. */
const PAINTED_JOBS = Prisma.sql`(SELECT id, "recordingId", brief, "paintedFrames" FROM "Job" j
  WHERE "paintedFrames" > 0 AND status = 'done' AND id = (SELECT id FROM "Job"
    WHERE "recordingId" = j."recordingId" AND status = 'done' ORDER BY "createdAt" DESC LIMIT 1))`;

interface Corrected {
  readonly patientId: string;
  readonly videoSha256: string;
  readonly painted: { frame: number }[];
  readonly files: StoredFile[];
  readonly video: NonNullable<Result['recording']>;
}

export async function countCorrectedFrames({ db }: Actor): Promise<number> {
  const [row] = await db.$queryRaw<{ frames: number }[]>`
    SELECT coalesce(sum("paintedFrames"), 0)::int AS frames FROM ${PAINTED_JOBS} j`;
  return row!.frames;
}

/** Two uploads of one video get one id, so that a split cannot part them. It leads to no record. */
function videoId(siteId: string, { videoSha256 }: Corrected): string {
  return createHash('sha256').update(`${siteId} ${videoSha256}`).digest('hex').slice(0, 16);
}

/** In the BAGLS layout: N.png, N_seg.png and N.meta. */
export async function correctedFrames(actor: Actor, store: ObjectStore): Promise<ZipEntry[]> {
  const analyses = await actor.db.$queryRaw<Corrected[]>`
    SELECT s."patientId", v.sha256 AS "videoSha256", j.brief -> 'painted' AS painted, a.files,
      a.result -> 'recording' AS video
    FROM ${PAINTED_JOBS} j JOIN "Analysis" a USING (id)
    JOIN "Recording" r ON r.id = j."recordingId" JOIN "Session" s ON s.id = r."sessionId"
    JOIN "Asset" v ON v."recordingId" = r.id AND v.role = 'video'
    ORDER BY v.sha256, r.id`;
  const frames = analyses.flatMap((analysis) =>
    analysis.painted.map(({ frame }) => ({ ...analysis, frame })),
  );
  actor.note({
    patientIds: analyses.map(({ patientId }) => patientId),
    detail: counted(frames.length, 'frame'),
  });
  return frames.flatMap((one, number): ZipEntry[] => {
    const { picture, mask } = paintedFileNames(one.frame);
    const stored = (wanted: string): ZipEntry[1] => {
      const { objectKey } = one.files.find(({ name }) => name === wanted)!;
      return () => store.read(objectKey);
    };
    const meta = {
      'Video Id': videoId(actor.siteId, one),
      Frame: one.frame,
      'Sampling rate (Hz)': one.video.fps,
      'Video resolution (px, HxW)': [one.video.height, one.video.width],
      Color: false,
    };
    return [
      [`${number}.png`, stored(picture)],
      [`${number}_seg.png`, stored(mask)],
      [`${number}.meta`, `${JSON.stringify(meta, null, 2)}\n`],
    ];
  });
}
