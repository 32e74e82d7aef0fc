import type { Result } from '@rima/contracts';
import { SHIPPED_MODEL } from '@rima/segmentation';
import { describeInput, describeSoftware } from './provenance.js';

/** What an analysis with this model would name as its code and its network. */
export async function describeVersion(
  model = SHIPPED_MODEL,
  { decodes } = { decodes: false },
): Promise<{ software: Result['provenance']['software']; model: { sha256: string } }> {
  const { sha256 } = await describeInput('model', model);
  return { software: await describeSoftware({ decodes }), model: { sha256 } };
}
