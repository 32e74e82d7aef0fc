import { createHash } from 'node:crypto';
import type { RatingList, StudyAnalysis, TakePage } from '@rima/contracts';
import { clamp, seededRandom } from '@rima/signal';
import type { DemoClient } from './client.js';

/** So that the review's and the raters' pages have work to show. */
const LEFT_OPEN = 2;

/** Rejects what is unusable or shaky. Resolves to how asymmetric each video is, by its checksum. */
export async function reviewAll(
  coordinator: DemoClient,
  path: string,
): Promise<Map<string, number>> {
  const { items } = await coordinator.send<TakePage>('GET', `${path}/takes?state=unreviewed`);
  const asymmetry = new Map<string, number>();
  for (const [i, { analysisId }] of items.entries()) {
    const { result, files } = await coordinator.send<StudyAnalysis>(
      'GET',
      `${path}/analyses/${analysisId}`,
    );
    const symmetry = result.parameters['gaw.amplitudeSymmetryIndex']?.value ?? 1;
    asymmetry.set(files.find(({ name }) => name === 'frames.bin')!.sha256, 2 * (1 - symmetry));
    const fault = result.quality.findings.find(
      ({ severity, code }) => severity === 'unusable' || code === 'motion',
    );
    if (!fault && i >= items.length - LEFT_OPEN) continue;
    await coordinator.send('POST', `${path}/analyses/${analysisId}/review`, {
      accepted: !fault,
      reason: fault?.message,
      version: 0,
    });
  }
  return asymmetry;
}

/** Simulates a rater, who sees the measured asymmetry through noise of their own. */
export async function rateAll(
  rater: DemoClient,
  path: string,
  asymmetry: Map<string, number>,
  seed: number,
): Promise<void> {
  const random = seededRandom(seed);
  const { items, scales } = await rater.send<RatingList>('GET', `${path}/ratings`);
  for (const { id } of items.slice(LEFT_OPEN)) {
    const video = await rater.bytes(`${path}/ratings/${id}/files/frames.bin`);
    const level = asymmetry.get(createHash('sha256').update(video).digest('hex'))!;
    const scores = scales.map((scale) => [
      scale,
      clamp(Math.round(3 * level + 0.35 * random.normal()), 0, 3),
    ]);
    await rater.send('POST', `${path}/ratings/${id}`, {
      scores: Object.fromEntries(scores),
      version: 0,
    });
  }
}
