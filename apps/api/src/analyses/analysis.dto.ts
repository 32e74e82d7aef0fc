import type { AnalysisSummary, JobProgress } from '@rima/contracts';
import type { Job } from '@rima/database';

export type JobWithQuality = Omit<Job, 'settings'> & {
  analysis: Pick<AnalysisSummary, 'quality' | 'reviews'> | null;
};

export function toAnalysisSummary(job: JobWithQuality): AnalysisSummary {
  return {
    id: job.id,
    recordingId: job.recordingId,
    createdAt: job.createdAt.toISOString(),
    settings: job.brief as AnalysisSummary['settings'],
    status: job.status,
    progress: job.status === 'running' ? (job.progress as JobProgress | null) : null,
    error: job.error,
    fault: job.fault,
    quality: job.analysis?.quality ?? null,
    reviews: (job.analysis?.reviews ?? []).map(({ studyId, accepted, reason }) => ({
      studyId,
      accepted,
      reason,
    })),
  };
}
