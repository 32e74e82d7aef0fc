import { readdirSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { analyzeRecording, evaluate } from '@rima/pipeline';
import { describe, expect, it } from 'vitest';
import { dataPath, hasData } from '../support/data.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();

describe.skipIf(!hasData)('real recordings', () => {
  it('are segmented well where the network has not seen them', { timeout: 600_000 }, async () => {
    const split = fileURLToPath(new URL('../../workers/training/split.json', import.meta.url));
    // A quarter of the frames. `rima evaluate` gives the model card's figures.
    for (const name of readdirSync(dataPath('bagls', 'from-test')))
      if (parseInt(name) % 4 === 0) symlinkSync(dataPath('bagls', 'from-test', name), at(name));
    const { all, recordings } = await evaluate(at(''), {
      split,
      part: 'test',
    });
    console.log(
      `IoU on ${recordings.length} recordings: ${all.exact.iou.toFixed(3)}, fast ${all.fast.iou.toFixed(3)}`,
    );
    expect(recordings).toHaveLength(11);
    expect(all.exact.iou).toBeGreaterThan(0.72);
    expect(all.exact.iou - all.fast.iou).toBeLessThan(0.02);
  });

  it("give 149 Hz for OpenHSV's over-exposed clip, and ask for a review", async () => {
    const { result } = await analyzeRecording({
      video: dataPath('openhsv', 'oscillating_vocal_folds.mp4'),
      fps: 1000,
    });
    const f0 = result.parameters['gaw.f0']!.value!;
    console.log(`F0 of the real clip: ${f0.toFixed(2)} Hz`);
    expect(Math.abs(f0 / 149 - 1)).toBeLessThan(0.02);
    expect(result.quality.status).toBe('review');
    expect(result.quality.findings.map(({ code }) => code)).toContain('glare');
  });
});
