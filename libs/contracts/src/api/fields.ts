import { z } from 'zod';

export const idSchema = z.uuid().toLowerCase();

export const sha256Schema = z
  .string()
  .regex(/^[0-9a-f]{64}$/, 'must be 64 lower-case hexadecimal digits');

/** Postgres stores neither NUL nor half a surrogate pair. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .max(maxLength, `must have at most ${maxLength} characters`)
    .refine((value) => !UNSTORABLE.test(value), 'holds a character that is not text');
}

export function requiredText(maxLength: number): z.ZodString {
  return text(maxLength).min(1, 'must not be empty');
}

export const dateSchema = z.iso
  .date('must be a date, written as YYYY-MM-DD')
  .refine((date) => date >= '1850', 'must be in 1850 or later');

export const errorSchema = z.object({
  statusCode: z.int(),
  message: z.string().describe('Names the cause, in words for the user'),
});

const DAY_MS = 86_400_000;

/** A day is allowed for a user whose clock is ahead of the server's. */
export const pastDateSchema = dateSchema.refine(
  (date) => !(Date.parse(date) > Date.now() + DAY_MS),
  'must not be in the future',
);

export const emailSchema = z.email('must be an email address').max(254).toLowerCase();

export const versionedSchema = z.strictObject({
  version: z
    .int()
    .min(0)
    .max(2e9)
    .describe('As last read; a later change by someone else gives 409'),
});
export type Versioned = z.infer<typeof versionedSchema>;

/** The ids of a vocabulary. */
export function oneOf<Id extends string>(
  names: Record<Id, string>,
): z.ZodEnum<{ [Key in Id]: Key }> {
  return z.enum(Object.keys(names) as Id[]);
}

export function setOf<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z
    .array(item)
    .max(200)
    .refine((items) => new Set(items).size === items.length, 'names something twice');
}

export interface List<Item> {
  readonly items: Item[];
}

export function listOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item> }> {
  return z.object({ items: z.array(item) });
}
