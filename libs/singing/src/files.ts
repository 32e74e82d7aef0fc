import { readFile } from 'node:fs/promises';
import { InputError } from '@rima/contracts';
import { requireFile } from '@rima/media';
import type { z } from 'zod';

const MOST_BYTES = 1e9;

/** `role` is what the user calls the file. */
export async function readInput(path: string, role: string): Promise<Buffer> {
  const size = await requireFile(path, role);
  if (size > MOST_BYTES) throw new InputError(`${path} has over ${MOST_BYTES} bytes, the limit.`);
  return readFile(path);
}

export async function readJson<Value>(
  path: string,
  role: string,
  schema: z.ZodType<Value>,
): Promise<Value> {
  const text = new TextDecoder().decode(await readInput(path, role));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path} is not JSON: ${(error as Error).message}`);
  }
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const issue = error.issues[0]!;
  throw new InputError(`${path}: ${issue.path.join('.') || 'its content'}: ${issue.message}.`);
}
