import { z } from 'zod';

export const CLIP_LIMITS = { frames: 600, leastSpeed: 1, mostSpeed: 120 } as const;

const { leastSpeed, mostSpeed } = CLIP_LIMITS;
const SPEED = `must be a number from ${leastSpeed} to ${mostSpeed} frames a second`;
const FRAME = 'must be a whole number, 0 or more';

/** In an address, a blank is no number. */
const numberOf = (value: unknown): unknown =>
  typeof value === 'string' && value.trim() ? Number(value) : value;
const frame = z.preprocess(numberOf, z.int(FRAME).min(0, FRAME)).optional();

export const clipQuerySchema = z.strictObject({
  start: frame.describe('Numbered as in the original; else the first frame analysed'),
  end: frame.describe(
    `The first frame left out; else as many as there are, up to ${CLIP_LIMITS.frames}`,
  ),
  speed: z
    .preprocess(numberOf, z.number(SPEED).min(leastSpeed, SPEED).max(mostSpeed, SPEED))
    .default(15)
    .describe('Frames a second'),
  outline: z
    .stringbool('must be true or false')
    .default(true)
    .describe('Whether the outline and the midline are drawn'),
});
export type ClipQuery = z.infer<typeof clipQuerySchema>;
