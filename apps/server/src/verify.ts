import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Check } from '@rima/backup';
import { idSchema, InputError } from '@rima/contracts';
import type { Anchor, TrailReport } from '@rima/database';
import { readSettings } from '@rima/settings';
import { z } from 'zod';
import { storeOf } from './backup.js';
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

/** Checks the audit's chains and the objects. If the chains hold, their ends become the next check's anchors. */
export async function verify(options: {
  data?: string;
  anchors?: string;
  quick?: boolean;
}): Promise<{ trails: TrailReport[]; files: Check }> {
  const settings = readSettings(options);
  const path = options.anchors ?? join(settings.data, 'audit-anchors.json');
  const anchors = await readAnchors(path);
  const [reports, files] = await withDatabase(settings, async (databaseUrl) => {
    const { checkStore } = await import('@rima/backup');
    const { verifyAudit } = await import('@rima/database');
    const store = await storeOf(settings);
    return Promise.all([
      verifyAudit(databaseUrl, anchors),
      checkStore({ databaseUrl, store }, options.quick),
    ]);
  });
  if (reports.every(({ faults }) => faults.length === 0)) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(
      `${path}.new`,
      JSON.stringify(Object.fromEntries(reports.map(({ trail, last }) => [trail, last])), null, 2),
    );
    await rename(`${path}.new`, path);
  }
  return { trails: reports, files };
}
