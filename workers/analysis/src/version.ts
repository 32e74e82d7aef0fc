import { createHash } from 'node:crypto';
import type { Result } from '@rima/contracts';
import { describeVersion } from '@rima/pipeline';
import type { WorkContext } from './context.js';

/** Two analyses of one version came from the same measuring code and network. */
export function versionIdOf({
  software,
  model,
}: Pick<Result['provenance'], 'software' | 'model'>): string {
  return createHash('sha256')
    .update(`${software.codeSha256} ${model.sha256}`)
    .digest('hex')
    .slice(0, 12);
}

/** Tells the API which version a study can pin. */
export async function announceVersion({ database, model }: WorkContext): Promise<void> {
  // A model that cannot be read fails each job, with the cause.
  const version = await describeVersion(model).catch(() => null);
  if (!version) return;
  const { rima: software, codeSha256 } = version.software;
  const [id, startedAt] = [versionIdOf(version), new Date()];
  await database.analysisVersion.upsert({
    where: { id },
    create: {
      id,
      software: software!,
      codeSha256: codeSha256!,
      modelSha256: version.model.sha256,
      startedAt,
    },
    update: { startedAt },
  });
}
