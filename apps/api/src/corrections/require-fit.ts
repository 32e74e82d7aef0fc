import { rangeWithin, regionWithin, requireCorrectionsFit } from '@rima/contracts';
import type { AnalysisSettings } from '@rima/contracts';
import type { Actor } from '../access/actor.js';

/** An earlier analysis of all frames tells the video's size. Without one, only the worker can check. */
export async function requireFit(
  { db }: Actor,
  recordingId: string,
  settings: AnalysisSettings,
): Promise<void> {
  const [earlier] = await db.$queryRaw<
    { video: { frames?: number; width?: number; height?: number } | null }[]
  >`SELECT result -> 'recording' AS video FROM "Job" JOIN "Analysis" USING (id)
    WHERE "recordingId" = ${recordingId}::uuid AND brief -> 'frames' IS NULL LIMIT 1`;
  const { frames, width, height } = earlier?.video ?? {};
  if (!frames || !width || !height) return;
  const all = { start: 0, end: frames };
  const analysed = rangeWithin('frame range', settings.frames ?? all, all);
  if (settings.steady) rangeWithin('steady stretch', settings.steady, analysed);
  regionWithin(settings.roi, { width, height });
  requireCorrectionsFit(settings, { frames, width, height }, analysed);
}
