import { BadRequestException } from '@nestjs/common';
import type { RequestHandler } from 'express';

const MOST_DEPTH = 32;

function isTooDeep(value: unknown, depth = 1): boolean {
  if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return false;
  return depth > MOST_DEPTH || Object.values(value).some((inner) => isTooDeep(inner, depth + 1));
}

/** Refuses what no route takes, before any of them recurses into it or hands it to Postgres. */
export const plainInputOnly: RequestHandler = ({ body, originalUrl }, _response, next) => {
  if (isTooDeep(body))
    return next(new BadRequestException(`The JSON is nested over ${MOST_DEPTH} levels deep.`));
  if (originalUrl.includes('%00'))
    return next(new BadRequestException('The address holds a character that is not text.'));
  next();
};
