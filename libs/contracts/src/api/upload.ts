import { z } from 'zod';
import { sha256Schema } from './fields.js';

/** S3 takes no smaller part, and Swift no more parts. */
const LEAST_PART_BYTES = 5 * 2 ** 20;
const MOST_PARTS = 1000;

export interface Part {
  /** From 1. */
  readonly number: number;
  readonly start: number;
  readonly bytes: number;
}

/** Every sender cuts a file alike, so that one can go on where another stopped. */
export function partsOf(fileBytes: number): Part[] {
  const size = Math.max(LEAST_PART_BYTES, Math.ceil(fileBytes / MOST_PARTS));
  return Array.from({ length: Math.ceil(fileBytes / size) }, (_, index) => ({
    number: index + 1,
    start: index * size,
    bytes: Math.min(size, fileBytes - index * size),
  }));
}

export const uploadRequestSchema = z.strictObject({
  parts: z
    .array(sha256Schema)
    .min(1)
    .max(MOST_PARTS)
    .describe('The SHA-256 of each part. A part has 5 MiB or, if more, a thousandth of the file'),
});
export type UploadRequest = z.infer<typeof uploadRequestSchema>;

const wantedPartSchema = z.object({
  number: z.int(),
  start: z.int(),
  bytes: z.int(),
  url: z.string().describe("PUT the part here, with no token. It may follow the server's address"),
  relayUrl: z.string().describe('Or here, through the API, if the store is out of reach'),
});
export type WantedPart = z.infer<typeof wantedPartSchema>;

export const uploadStateSchema = z.object({
  stored: z.boolean().describe('The whole file is checked and durable. Until then, ask again'),
  arrivedBytes: z.int(),
  wanted: z.array(wantedPartSchema).describe('The next parts; none while the file is checked'),
});
export type UploadState = z.infer<typeof uploadStateSchema>;
