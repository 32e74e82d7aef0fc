import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import type { Model } from '@rima/database';
import type { WorkContext } from './context.js';
import { fetchIntact } from './intact.js';

/** Resolves to the local path of a site's model. */
export async function fetchModel(
  { store }: WorkContext,
  model: Model,
  folder: string,
): Promise<string> {
  const path = join(folder, 'model.onnx');
  if (await fetchIntact(store, model, path)) return path;
  throw new InputError(
    "The stored file of the site's model is missing or damaged. Add the model again.",
  );
}
