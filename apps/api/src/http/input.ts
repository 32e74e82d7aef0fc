import {
  BadRequestException,
  NotFoundException,
  PayloadTooLargeException,
  Param,
  Query,
  StandardSchemaValidationPipe,
} from '@nestjs/common';
import { formatBytes, idSchema, IMPORT_LIMITS, versionedSchema } from '@rima/contracts';
import { json, raw, type RequestHandler } from 'express';
import { z } from 'zod';

const MOST_ISSUES = 5;

/** Uploads come by PUT, and stay streams whatever type they claim. */
export const readJson: RequestHandler = json({
  limit: '100kb',
  type: ({ method, headers }) =>
    method !== 'PUT' && /^application\/json\b/i.test(headers['content-type'] ?? ''),
});

export function limited(read: RequestHandler, tooLarge: string): RequestHandler {
  return (request, response, next) =>
    read(request, response, (error?: unknown) => {
      const { status } = Object(error) as { status?: number };
      next(status === 413 ? new PayloadTooLargeException(tooLarge) : error);
    });
}

/** Holds the most painted frames, each with the most runs. */
const MOST_SETTINGS_BYTES = 12_000_000;

export const readSettings: RequestHandler = limited(
  json({ limit: MOST_SETTINGS_BYTES }),
  `The settings are over the limit of ${formatBytes(MOST_SETTINGS_BYTES)}.`,
);

/** A list of patients, whatever type it claims. */
export const readList: RequestHandler = limited(
  raw({ limit: IMPORT_LIMITS.bytes, type: () => true }),
  `The file is over the limit of ${formatBytes(IMPORT_LIMITS.bytes)}. Split it.`,
);

export const validation = new StandardSchemaValidationPipe({
  exceptionFactory: (issues) => {
    const causes = issues
      .slice(0, MOST_ISSUES)
      .map(({ path, message }) => `${path?.join('.') || 'The JSON body'}: ${message}.`);
    return new BadRequestException(causes.join(' '));
  },
});

/** An id in the path. */
export function Id(name = 'id'): ParameterDecorator {
  const transform = (value: unknown): string => {
    const id = idSchema.safeParse(value).data;
    if (!id) throw new NotFoundException('The address holds no valid id.');
    return id;
  };
  return Param(name, { transform });
}

/** `?version=`, for a request that has no body. */
export function SeenVersion(): ParameterDecorator {
  return Query({
    schema: z.strictObject({ version: z.coerce.number().pipe(versionedSchema.shape.version) }),
  });
}
