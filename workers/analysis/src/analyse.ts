import { join } from 'node:path';
import { analysisSettingsSchema, InputError, type JobProgress } from '@rima/contracts';
import type { Job } from '@rima/database';
import { analyzeRecording } from '@rima/pipeline';
import { analyseVoice } from './analyse-voice.js';
import type { WorkContext } from './context.js';
import { earlierAnalyses, earlierSegmentation } from './earlier.js';
import { fetchInputs, requireAsUploaded, withUploadedNames } from './inputs.js';
import { fetchModel } from './model.js';
import { writeOutputs } from './outputs.js';
import { drawSample } from './sample.js';
import { saveAnalysis } from './save.js';

export async function analyse(
  context: WorkContext,
  job: Job,
  folder: string,
  onProgress: (progress: JobProgress) => void,
): Promise<void> {
  const { database, signal } = context;
  const recording = await database.recording.findUniqueOrThrow({ where: { id: job.recordingId } });
  if (recording.synthetic && !recording.completedAt) {
    onProgress({ stage: 'drawing', done: 0, total: null });
    await drawSample(context, recording, join(folder, 'sample'));
  }

  const { ignoreAudio, ...settings } = analysisSettingsSchema.parse(job.settings);
  const inputs = await fetchInputs(context, job, folder);
  const video = inputs.find(({ role }) => role === 'video');
  if (!video) return analyseVoice(context, job, settings, inputs, join(folder, 'out'));
  if (settings.seconds)
    throw new InputError('The stretch of a video is given in frames, not in seconds.');
  const audio = inputs.find(({ role }) => role === 'audio' && !ignoreAudio);
  const own = job.modelId && (await database.model.findUnique({ where: { id: job.modelId } }));
  const model = own ? await fetchModel(context, own, folder) : context.model;
  const earlier = await earlierAnalyses(context, job.recordingId, settings);
  const stored = await earlierSegmentation(
    context,
    earlier,
    { roi: settings.roi, model },
    join(folder, 'earlier'),
  );
  const analysis = await analyzeRecording({
    ...settings,
    segmentation: stored.segmentation,
    video: video.path,
    audio: audio?.path,
    model,
    threads: context.threads,
    signal,
    onProgress,
  }).catch((error: unknown) => {
    throw withUploadedNames(error, inputs);
  });

  requireAsUploaded(analysis.result, inputs);

  onProgress({ stage: 'saving', done: 0, total: null });
  const { paths, kept } = await writeOutputs(
    context,
    analysis,
    { earlier, segmentation: stored.files, painted: settings.painted ?? [], audio: audio?.path },
    join(folder, 'out'),
  );
  await saveAnalysis(context, job, analysis.result, { paths, kept });
}
