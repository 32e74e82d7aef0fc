import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Result } from '@rima/contracts';
import { findFfmpeg, release } from '@rima/media';

type Provenance = Result['provenance'];

const LIBS = fileURLToPath(new URL('../../', import.meta.url));
const MEASURING_LIBS = ['acoustics', 'glottis', 'media', 'pipeline', 'segmentation', 'signal'];

/** Without the file's name, which often holds the patient's. Several files count as one, end to end. */
export async function describeInput(
  role: string,
  paths: string | readonly string[],
): Promise<Provenance['inputs'][number]> {
  const hash = createHash('sha256');
  let bytes = 0;
  for (const path of [paths].flat()) {
    for await (const chunk of createReadStream(path, {
      highWaterMark: 1 << 20,
    }) as AsyncIterable<Buffer>) {
      hash.update(chunk);
      bytes += chunk.length;
      release(chunk);
    }
  }
  return { role, sha256: hash.digest('hex'), bytes };
}

/** The files by their roles; a role may have none. */
export function describeInputs(
  paths: Record<string, string | readonly string[] | undefined>,
): Promise<Provenance['inputs']> {
  return Promise.all(
    Object.entries(paths).flatMap(([role, path]) =>
      path === undefined ? [] : [describeInput(role, path)],
    ),
  );
}

async function rimaVersion(): Promise<string> {
  const manifest = await readFile(join(LIBS, 'pipeline', 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

/** Tells apart two builds that carry the same version number. */
async function codeHash(): Promise<string> {
  const hash = createHash('sha256');
  for (const lib of MEASURING_LIBS) {
    const folder = join(LIBS, lib, 'src');
    const names = (await readdir(folder, { recursive: true }))
      .map((name) => name.replaceAll('\\', '/'))
      .filter((name) => /(?<!\.test|\.fixture)\.ts$/.test(name))
      .sort();
    for (const file of await Promise.all(names.map((name) => readFile(join(folder, name))))) {
      hash.update(file);
    }
  }
  return hash.digest('hex');
}

export async function describeSoftware({
  decodes,
}: {
  decodes: boolean;
}): Promise<Provenance['software']> {
  return {
    rima: await rimaVersion(),
    codeSha256: await codeHash(),
    node: process.versions.node,
    ...(decodes && { ffmpeg: (await findFfmpeg()).version }),
  };
}
