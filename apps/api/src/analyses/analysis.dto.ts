import type { AnalysisSettings, AnalysisSummary, JobProgress, Orientation } from '@rima/contracts';
import type { Job, Recording } from '@rima/database';

export type JobWithQuality = Job & {
  analysis: Pick<AnalysisSummary, 'quality' | 'reviews'> | null;
};

export function toAnalysisSummary(job: JobWithQuality): AnalysisSummary {
  return {
    id: job.id,
    recordingId: job.recordingId,
    createdAt: job.createdAt.toISOString(),
    settings: job.settings as AnalysisSettings,
    status: job.status,
    progress: job.status === 'running' ? (job.progress as JobProgress | null) : null,
    error: job.error,
    quality: job.analysis?.quality ?? null,
    reviews: (job.analysis?.reviews ?? []).map(({ studyId, accepted, reason }) => ({
      studyId,
      accepted,
      reason,
    })),
  };
}

/** The row of a new job. What the settings leave out is as the upload gave it. */
export function newJob(
  recording: Recording,
  settings: AnalysisSettings = {},
): { siteId: string; recordingId: string; settings: AnalysisSettings } {
  const { id, siteId, fps, orientation } = recording;
  const given = { fps: fps ?? undefined, orientation: orientation as Orientation };
  return { siteId, recordingId: id, settings: { ...given, ...settings } };
}
