import { randomUUID } from 'node:crypto';

/** Only a plain ending is kept of a file's name, which may name the patient. */
export function extensionOf(fileName: string): string {
  return /\.[a-z][a-z0-9]{1,3}$/.exec(fileName.toLowerCase())?.[0] ?? '';
}

/** Each attempt gets a key of its own, so that none can overwrite what another has stored. */
export function newAssetKey(asset: {
  siteId: string;
  recordingId: string;
  fileName: string;
}): string {
  const { siteId, recordingId, fileName } = asset;
  return `sites/${siteId}/recordings/${recordingId}/${randomUUID()}${extensionOf(fileName)}`;
}

export function newAnalysisFolder(job: { siteId: string; id: string }): string {
  return `sites/${job.siteId}/analyses/${job.id}/${randomUUID()}`;
}

export function newModelKey(siteId: string): string {
  return `sites/${siteId}/models/${randomUUID()}.onnx`;
}
