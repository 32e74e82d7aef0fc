import { applyDecorators, HttpCode } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiOperation, ApiResponse } from '@nestjs/swagger';
import { errorSchema } from '@rima/contracts';
import type { ZodType } from 'zod';

/** A route's status, and its entry in the OpenAPI document. */
export function Answers(status: number, summary: string, schema?: ZodType): MethodDecorator {
  return applyDecorators(
    HttpCode(status),
    ApiOperation({ summary }),
    ApiResponse({ status, description: summary, ...(schema && { standardSchema: schema }) }),
    ApiResponse({ status: 'default', description: 'A failure', standardSchema: errorSchema }),
  );
}

/** The body is a file's bytes. */
export function TakesBytes(): MethodDecorator {
  return applyDecorators(
    ApiConsumes('application/octet-stream'),
    ApiBody({ schema: { type: 'string', format: 'binary' } }),
  );
}
