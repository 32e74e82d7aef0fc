import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { idSchema, InputError } from '@rima/contracts';
import type { Anchor, TrailReport } from '@rima/database';
import { readSettings } from '@rima/settings';
import { z } from 'zod';
import { withDatabase } from './running.js';

const anchorsSchema = z.record(idSchema, z.object({ number: z.int(), hash: z.string() }));

async function readAnchors(path: string): Promise<Record<string, Anchor>> {
  try {
    return anchorsSchema.parse(JSON.parse(await readFile(path, 'utf8')));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return {};
    throw new InputError(`${path} is not a file of anchors that rima verify wrote.`);
  }
}

/** Checks the audit's chains. If all hold, their ends become the anchors of the next check. */
export async function verify(options: { data?: string; anchors?: string }): Promise<TrailReport[]> {
  const settings = readSettings(options);
  const path = options.anchors ?? join(settings.data, 'audit-anchors.json');
  const anchors = await readAnchors(path);
  let reports: TrailReport[] = [];
  await withDatabase(settings, async (url) => {
    reports = await (await import('@rima/database')).verifyAudit(url, anchors);
  });
  if (reports.every(({ faults }) => faults.length === 0)) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(
      `${path}.new`,
      JSON.stringify(Object.fromEntries(reports.map(({ trail, last }) => [trail, last])), null, 2),
    );
    await rename(`${path}.new`, path);
  }
  return reports;
}
