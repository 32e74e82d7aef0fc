import { InputError } from '@rima/contracts';
import { readJson } from '@rima/spool';

/** A JSON file of the agent's own; undefined if there is none yet. */
export async function readKept(path: string): Promise<unknown> {
  const content = await readJson(path);
  if (content === null) throw new InputError(`${path} is damaged. Correct it, or delete it.`);
  return content;
}
