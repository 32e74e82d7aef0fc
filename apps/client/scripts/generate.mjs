// Writes the types of every route, from the built API's own document. It needs no running server.
import { mkdir, writeFile } from 'node:fs/promises';
import { describeApi } from '@rima/api';
import openapiTS, { astToString, COMMENT_HEADER } from 'openapi-typescript';
import ts from 'typescript';

const types = await openapiTS(JSON.stringify(await describeApi()), {
  // A field that has a default may be left out of a request.
  defaultNonNullable: false,
  transform: ({ format }) =>
    format === 'binary' ? ts.factory.createTypeReferenceNode('Blob') : undefined,
});
const folder = new URL('../src/generated/', import.meta.url);
await mkdir(folder, { recursive: true });
await writeFile(new URL('api.ts', folder), COMMENT_HEADER + astToString(types));
