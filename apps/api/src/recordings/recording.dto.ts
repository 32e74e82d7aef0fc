import type { AssetDto, Imported, Orientation, RecordingDto, VoiceTask } from '@rima/contracts';
import type { Asset, Prisma, Recording } from '@rima/database';
import { extensionOf } from '@rima/storage';
import { toAnalysisSummary, type JobWithQuality } from '../analyses/analysis.dto.js';

const ASSET_ORDER: Prisma.AssetOrderByWithRelationInput[] = [{ role: 'asc' }, { position: 'asc' }];

export const RECORDING_PARTS = {
  assets: { orderBy: ASSET_ORDER },
  worklistEntry: { select: { seenAt: true } },
  jobs: {
    orderBy: { createdAt: 'desc' },
    omit: { settings: true },
    include: { analysis: { select: { quality: true, reviews: true } } },
  },
} as const;

export function toRecordingDto(
  recording: Recording & {
    assets: Asset[];
    jobs: JobWithQuality[];
    worklistEntry: { seenAt: Date | null } | null;
  },
): RecordingDto {
  return {
    id: recording.id,
    sessionId: recording.sessionId,
    createdAt: recording.createdAt.toISOString(),
    task: recording.task as VoiceTask,
    fps: recording.fps,
    orientation: recording.orientation as Orientation,
    synthetic: recording.synthetic,
    imported: recording.imported as Imported | null,
    complete: recording.completedAt !== null,
    isSeen: Boolean(recording.worklistEntry?.seenAt),
    assets: recording.assets.map(toAssetDto),
    analyses: recording.jobs.map(toAnalysisSummary),
    version: recording.version,
  };
}

/** Unique within its recording, and free of what the user wrote. */
export function plainName({
  role,
  position,
  fileName,
}: Pick<Asset, 'role' | 'position' | 'fileName'>): string {
  return `${role}${position > 0 ? `-${position + 1}` : ''}${extensionOf(fileName)}`;
}

function toAssetDto({ id, role, fileName, bytes, objectKey, sha256 }: Asset): AssetDto {
  const stored = objectKey !== null;
  return { id, role, fileName, bytes: Number(bytes), stored, sha256: stored ? sha256 : null };
}
