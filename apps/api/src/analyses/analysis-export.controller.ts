import { createReadStream } from 'node:fs';
import { mkdir, mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Controller, Get, Inject, Param, Query, Res } from '@nestjs/common';
import { EXPORTS, InputError } from '@rima/contracts';
import type { ExportFormat, Imported, Result, StoredFile } from '@rima/contracts';
import type { ExportOptions } from '@rima/exchange';
import { localName, type ObjectStore } from '@rima/storage';
import type { Response } from 'express';
import { z } from 'zod';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { Requires, SITE_MEMBERS } from '../access/rules.js';
import { toDay } from '../http/days.js';
import { downloadName } from '../http/download-name.js';
import { found } from '../http/found.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { sendZip } from '../http/send-zip.js';
import { STORE } from '../tokens.js';

const frame = z.coerce.number().int().min(0).optional();
const rangeSchema = z.strictObject({
  start: frame.describe('The first frame whose mask is wanted'),
  end: frame.describe('The first frame left out'),
});

/** The analysis's files, by name, and the recording's, by role. */
const NEEDS: Record<ExportFormat, readonly string[]> = {
  textgrid: ['result.json', 'cycles.csv'],
  pointprocess: ['result.json', 'cycles.csv'],
  hdf5: ['result.json', 'masks.rmsk'],
  bagls: ['result.json', 'masks.rmsk', 'video', 'sidecar', 'companion'],
  openhsv: ['result.json', 'masks.rmsk', 'video', 'sidecar', 'companion', 'audio'],
};

type Source = Pick<StoredFile, 'name' | 'objectKey'> & { readonly role?: string };

@Controller()
export class AnalysisExportController {
  /** Exports that decode a video take turns. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(@Inject(STORE) private readonly store: ObjectStore) {}

  @Get('analyses/:id/exports/:format')
  @Requires(SITE_MEMBERS, 'analysis.export')
  @Answers(200, "An analysis's masks or cycles in another program's format")
  async export(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Param('format', { schema: z.enum(Object.keys(EXPORTS)) }) format: ExportFormat,
    @Query({ schema: rangeSchema }) { start, end }: z.infer<typeof rangeSchema>,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    const parts = {
      assets: { orderBy: { role: 'asc' } },
      session: { include: { patient: true } },
    } as const;
    const { files, result, job } = found(
      await actor.db.analysis.findUnique({
        where: { id },
        include: { job: { select: { recording: { include: parts } } } },
      }),
      'finished analysis',
    );
    const { assets, session, synthetic, imported, createdAt } = job.recording;
    const hasAudio = (result as unknown as Result).provenance.inputs.some(
      ({ role }) => role === 'audio',
    );
    const uploads = assets
      .filter(({ role }) => role !== 'audio' || hasAudio)
      .flatMap(({ role, fileName, objectKey }) => {
        const name = localName({ role, fileName });
        return name && objectKey ? [{ name, objectKey, role }] : [];
      });
    const stored = [...(files as unknown as Source[]), ...uploads]
      .filter(({ name, role }) => NEEDS[format].includes(role ?? name))
      .filter(({ name }, i, all) => all.findIndex((other) => other.name === name) === i);
    const { familyName, givenName, birthDate } = session.patient;
    const time = (imported as Imported | null)?.time ?? createdAt.toISOString().slice(11, 19);
    const options = {
      frames:
        (start ?? end) === undefined ? undefined : { start: start ?? 0, end: end ?? Infinity },
      subject: {
        ...{ familyName, givenName },
        birthDate: birthDate && toDay(birthDate),
        recordedAt: `${toDay(session.date)}T${time}`,
      },
    };
    actor.note({ detail: format });
    const name = downloadName({ id, synthetic }, EXPORTS[format].name);
    return async () => {
      const folder = await mkdtemp(join(tmpdir(), 'rima-export-'));
      const leaving = new AbortController();
      response.on('close', () => leaving.abort());
      try {
        const write = (): Promise<string[]> =>
          this.write(format, stored, folder, { ...options, signal: leaving.signal });
        const isHeavy = NEEDS[format].includes('video');
        const names = await (isHeavy ? (this.turn = this.turn.then(write, write)) : write());
        await send(response, name, join(folder, 'out'), names);
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    };
  }

  private async write(
    format: ExportFormat,
    stored: readonly Source[],
    folder: string,
    options: ExportOptions,
  ): Promise<string[]> {
    options.signal?.throwIfAborted();
    const { exportResult } = await import('@rima/exchange');
    for (const { name, objectKey } of stored)
      await this.store.placeAt(objectKey, join(folder, name));
    const [video, audio] = ['video', 'audio'].map((wanted) => {
      const file = stored.find(({ role }) => role === wanted);
      return file && join(folder, file.name);
    });
    const out = join(folder, 'out');
    await mkdir(out);
    const { names } = await exportResult(format, folder, out, { ...options, video, audio }).catch(
      (error: unknown) => {
        throw error instanceof InputError
          ? new InputError(error.message.replaceAll(folder, ''))
          : error;
      },
    );
    return names;
  }
}

async function send(
  response: Response,
  name: string,
  folder: string,
  names: string[],
): Promise<void> {
  if (name.endsWith('.zip')) {
    const opened = (one: string) => () => Promise.resolve(createReadStream(join(folder, one)));
    return sendZip(
      response,
      name,
      names.map((one) => [one, opened(one)]),
    );
  }
  const path = join(folder, names[0]!);
  response.attachment(name).set('Content-Length', String((await stat(path)).size));
  await pipeline(createReadStream(path), response);
}
