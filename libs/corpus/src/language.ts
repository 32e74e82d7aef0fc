import { InputError } from '@rima/contracts';
import { readText } from '@rima/media';
import { z } from 'zod';
import { isPause, isSung, type Label, spelling } from './labels.js';
import { naming } from './read-labels.js';

export interface Language {
  readonly vowels: ReadonlySet<string>;
  /** After which phonemes a liquid joins the next vowel; `true` for any consonant or breath. */
  readonly liquids: ReadonlyMap<string, boolean | readonly string[]>;
}

const phonemes = z.array(z.string().regex(/^\S+$/));
const definition = z.looseObject({
  vowels: phonemes.min(1),
  liquids: z
    .union([phonemes, z.record(z.string().regex(/^\S+$/), z.union([z.boolean(), phonemes]))])
    .default([]),
});
const EXAMPLE = '{"vowels": ["a", "i"], "liquids": {"w": ["k", "g"], "y": true}}';

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new InputError(`${file}${line}: the language definition is not JSON (${message}).`);
  }
}

export async function readLanguage(path: string, warn: (text: string) => void): Promise<Language> {
  const text = await readText(path, 'language definition').catch(naming(path));
  const parsed = definition.safeParse(parseJson(text.normalize(), path));
  if (!parsed.success) {
    const key = parsed.error.issues[0]!.path[0];
    const part = key === undefined ? 'the language definition' : `"${String(key)}"`;
    throw new InputError(`${path}: ${part} must be as in ${EXAMPLE}, with no space in a phoneme.`);
  }
  const { vowels, liquids, ...others } = parsed.data;
  if (JSON.stringify([vowels, liquids]).includes('\uFFFD')) {
    throw new InputError(`${path}: a phoneme is not in Unicode. Save the file as UTF-8.`);
  }
  for (const key of Object.keys(others)) {
    warn(`${path}: "${key}" is ignored. A language definition has "vowels" and "liquids".`);
  }
  return {
    vowels: new Set(vowels),
    liquids: new Map(
      Array.isArray(liquids) ? liquids.map((liquid) => [liquid, true]) : Object.entries(liquids),
    ),
  };
}

/** Splits a segment at each pause, breath and vowel. Each group is sung on one note. */
export function groupPhonemes(labels: readonly Label[], { vowels, liquids }: Language): Label[][] {
  const followsLiquid = (i: number): boolean => {
    const [before, liquid] = [labels[i - 2], labels[i - 1]];
    const rule = liquid && liquids.get(liquid.phoneme);
    if (!before || !rule) return false;
    if (rule === true) return !vowels.has(before.phoneme) && !isPause(before);
    return rule.includes(before.phoneme) || rule.includes(spelling(before));
  };
  const starts = new Set([0]);
  labels.forEach((label, i) => {
    if (!isSung(label)) starts.add(i);
    else if (vowels.has(label.phoneme)) starts.add(followsLiquid(i) ? i - 1 : i);
  });
  return [...starts].map((start, i, all) => labels.slice(start, all[i + 1]));
}
