import { BadRequestException, Inject, Injectable, PayloadTooLargeException } from '@nestjs/common';
import { ASSET_ROLES, isSingleRole, tooLargeMessage } from '@rima/contracts';
import type {
  AssetDto,
  NewRecording,
  RecordingChange,
  RecordingDto,
  RecordingList,
} from '@rima/contracts';
import type { RunSettings } from '@rima/settings';
import type { Actor } from '../access/actor.js';
import { NEXT_VERSION, noteChanges, unlessStale } from '../http/changes.js';
import { found } from '../http/found.js';
import { holdPatient } from '../patients/patient.service.js';
import { getSession } from '../sessions/session.service.js';
import { linkVisits, unlinkIfEmpty } from '../studies/visit-links.js';
import { SETTINGS } from '../tokens.js';
import { RECORDING_PARTS as include, toRecordingDto } from './recording.dto.js';

type AnnouncedFile = Pick<AssetDto, 'role' | 'fileName' | 'bytes'> & { sha256?: string };

/** Said before gigabytes are sent in vain. */
function requireReadable(
  { video, audio, sidecar }: NewRecording,
  files: readonly AnnouncedFile[],
): void {
  if (!video) {
    if (audio && !sidecar) return;
    throw new BadRequestException(
      sidecar
        ? `The video of ${sidecar.fileName} is missing.`
        : 'A recording needs a video or an audio file.',
    );
  }
  const has = (ending: RegExp): boolean => files.some(({ fileName }) => ending.test(fileName));
  const [, stem, raw] = /^(.*)\.(?:(mraw)|cihx?)$/is.exec(video.fileName) ?? [];
  if (stem === undefined || has(raw ? /\.cihx?$/i : /\.mraw$/i)) return;
  const missing = raw ? `${stem}.cihx (or .cih)` : `${stem}.mraw`;
  throw new BadRequestException(
    `${video.fileName} cannot be read without ${missing}, which is missing.`,
  );
}

@Injectable()
export class RecordingService {
  constructor(@Inject(SETTINGS) private readonly settings: RunSettings) {}

  announce(actor: Actor, sessionId: string, given: NewRecording): Promise<RecordingDto> {
    const files = ASSET_ROLES.filter(isSingleRole).flatMap((role) =>
      given[role] ? [{ ...given[role], role }] : [],
    );
    const all = [...files, ...(given.others ?? [])];
    requireReadable(given, all);
    return this.create(actor, sessionId, given, all);
  }

  async create(
    actor: Actor,
    sessionId: string,
    { task, fps, orientation }: Pick<NewRecording, 'task' | 'fps' | 'orientation'>,
    files: readonly AnnouncedFile[],
  ): Promise<RecordingDto> {
    const { patientId } = await getSession(actor, sessionId);
    await holdPatient(actor, patientId);
    this.requireWithinLimit(files);

    const assets = ASSET_ROLES.flatMap((role) =>
      files.filter((file) => file.role === role).map((file, position) => ({ ...file, position })),
    );
    const data = {
      task,
      fps,
      orientation,
      siteId: actor.siteId,
      sessionId,
      assets: { createMany: { data: assets } },
    };
    const recording = await actor.db.recording.create({ data, include });
    actor.note({ subjectId: recording.id });
    return toRecordingDto(recording);
  }

  requireWithinLimit(files: readonly AnnouncedFile[]): void {
    const limit = this.settings.uploadBytes;
    const large = files.find(({ bytes }) => bytes > limit);
    if (large) throw new PayloadTooLargeException(tooLargeMessage(large.role, large.bytes, limit));
  }

  async get({ db }: Actor, id: string): Promise<RecordingDto> {
    return toRecordingDto(
      found(await db.recording.findUnique({ where: { id }, include }), 'recording'),
    );
  }

  async list({ db }: Actor, sessionId: string): Promise<RecordingList> {
    const recordings = await db.recording.findMany({
      where: { sessionId },
      orderBy: { createdAt: 'desc' },
      include,
    });
    return { items: recordings.map(toRecordingDto) };
  }

  /** Its files and analyses go with it. */
  async change(
    actor: Actor,
    id: string,
    { version, ...change }: RecordingChange,
  ): Promise<RecordingDto> {
    const before = await this.get(actor, id);
    const from = await getSession(actor, before.sessionId);
    const to = change.sessionId ? await getSession(actor, change.sessionId) : from;
    for (const patientId of [from.patientId, to.patientId].sort())
      await holdPatient(actor, patientId);
    const data = { ...change, ...NEXT_VERSION };
    unlessStale(await actor.db.recording.updateMany({ where: { id, version }, data }), 'recording');
    await unlinkIfEmpty(actor, from.id);
    for (const { patientId } of [from, to]) await linkVisits(actor, patientId);
    const after = await this.get(actor, id);
    noteChanges(actor, before, after);
    actor.note({ patientIds: [to.patientId] });
    return after;
  }
}
