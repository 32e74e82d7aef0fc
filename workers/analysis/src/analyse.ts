import { basename, join } from 'node:path';
import {
  analysisSettingsSchema,
  InputError,
  isSingleRole,
  type JobProgress,
} from '@rima/contracts';
import type { Asset, Job } from '@rima/database';
import { analyzeRecording } from '@rima/pipeline';
import type { WorkContext } from './context.js';
import { earlierAnalyses, earlierSegmentation } from './earlier.js';
import { fetchModel } from './model.js';
import { writeOutputs } from './outputs.js';
import { drawSample } from './sample.js';
import { saveAnalysis } from './save.js';

type Input = Asset & { readonly path: string };

/** The pipeline tells formats by their content, and finds the sidecar by the video's name. */
const LOCAL_NAMES = { video: 'upload.video', audio: 'upload.audio', sidecar: 'upload.meta' };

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
  const video = inputs.find(({ role }) => role === 'video')!;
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
    signal,
    onProgress,
  }).catch((error: unknown) => {
    throw error instanceof InputError ? withUploadedNames(error, inputs) : error;
  });

  const isAsUploaded = (read: { role: string; sha256: string }): boolean =>
    inputs.some(({ role, sha256 }) => role === read.role && sha256 === read.sha256);
  if (!analysis.result.provenance.inputs.every(isAsUploaded)) {
    throw new InputError(
      'A stored file no longer has the checksum of its upload. Restore it from a backup.',
    );
  }

  onProgress({ stage: 'saving', done: 0, total: null });
  const { paths, kept } = await writeOutputs(
    context,
    analysis,
    { earlier, segmentation: stored.files, painted: settings.painted ?? [], audio: audio?.path },
    join(folder, 'out'),
  );
  await saveAnalysis(context, job, analysis.result, paths, kept);
}

async function fetchInputs(context: WorkContext, job: Job, folder: string): Promise<Input[]> {
  const assets = await context.database.asset.findMany({ where: { recordingId: job.recordingId } });
  const inputs = [];
  for (const asset of assets) {
    if (!isSingleRole(asset.role)) continue;
    const path = join(folder, LOCAL_NAMES[asset.role]);
    await context.store.placeAt(asset.objectKey!, path);
    inputs.push({ ...asset, path });
  }
  return inputs;
}

/** The user knows a file by the name that it was uploaded under. */
function withUploadedNames({ message }: InputError, inputs: readonly Input[]): InputError {
  for (const { path, fileName } of inputs) {
    message = message.split(path).join(fileName).split(basename(path)).join(fileName);
  }
  return new InputError(message);
}
