import { createHash, randomUUID } from 'node:crypto';
import { InputError } from '@rima/contracts';
import { writeJson } from '@rima/spool';
import { z } from 'zod';
import { readKept } from '../kept.js';

const entrySchema = z.object({
  path: z.string(),
  /** A digest of its files' contents. */
  content: z.string(),
  /** Its path has named no patient, or has been another recording's. It is not matched again. */
  needsPerson: z.boolean(),
});
export type Entry = z.infer<typeof entrySchema>;

const ledgerSchema = z.object({
  format: z.literal(1),
  salt: z.string(),
  takes: z.record(z.string(), entrySchema),
});

/** What has been taken from the watched folder, by the take's id. */
export class Ledger {
  private constructor(
    private readonly path: string,
    private kept: z.infer<typeof ledgerSchema>,
  ) {}

  static async open(path: string): Promise<Ledger> {
    const stored = await readKept(path);
    const { data } = ledgerSchema.safeParse(stored ?? { format: 1, salt: randomUUID(), takes: {} });
    if (!data) throw new InputError(`${path} is damaged, or a newer Rima wrote it. Update Rima.`);
    if (!stored) await writeJson(path, data);
    return new Ledger(path, data);
  }

  /** The same files get the same id, so that a crash before `note` makes no second take. */
  idOf(signature: string): string {
    return createHash('sha256')
      .update(this.kept.salt + signature)
      .digest('hex')
      .replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
  }

  get(id: string): Entry | undefined {
    return this.kept.takes[id];
  }

  find(test: (entry: Entry) => boolean): Entry | undefined {
    return Object.values(this.kept.takes).find(test);
  }

  async note(id: string, entry: Entry): Promise<void> {
    const next = { ...this.kept, takes: { ...this.kept.takes, [id]: entry } };
    await writeJson(this.path, next);
    this.kept = next;
  }
}
