import { join } from 'node:path';
import { InputError, type AnalysisSettings } from '@rima/contracts';
import type { Job } from '@rima/database';
import { describeVersion, measureAudioFile, writeAnalysis, writeVoiceFiles } from '@rima/pipeline';
import type { WorkContext } from './context.js';
import { requireAsUploaded, withUploadedNames, type Input } from './inputs.js';
import { saveAnalysis } from './save.js';
import { versionIdOf } from './version.js';

/** A recording of sound alone. */
export async function analyseVoice(
  context: WorkContext,
  job: Job,
  { seconds, openhsv }: AnalysisSettings,
  inputs: readonly Input[],
  folder: string,
): Promise<void> {
  const audio = inputs.find(({ role }) => role === 'audio');
  if (!audio) throw new InputError('The recording has neither a video nor an audio file.');
  const analysis = await measureAudioFile(audio.path, { seconds, openhsv }).catch(
    (error: unknown) => {
      throw withUploadedNames(error, inputs);
    },
  );
  const { result } = analysis;
  requireAsUploaded(result, inputs);
  const names = [
    ...(await writeAnalysis(analysis, folder)),
    ...(await writeVoiceFiles(analysis, folder, audio.path)),
  ];
  // No network ran, but a study counts only the version that it has pinned, which names one.
  const { model } = await describeVersion(context.model);
  const versionId = versionIdOf({ ...result.provenance, model });
  await saveAnalysis(context, job, result, {
    paths: names.map((name) => join(folder, name)),
    kept: [],
    versionId,
  });
}
