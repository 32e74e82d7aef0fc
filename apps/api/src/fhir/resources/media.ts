import { extname } from 'node:path';
import type { Media } from '@medplum/fhirtypes';
import { Prisma } from '@rima/database';
import { toDay } from '../../http/days.js';
import { hl7, hl7System, LARYNX, markedIf, ownCode } from '../codes.js';
import { idsOf, paired, type Kind, type Row } from '../kind.js';
import { day, OF_A_VISIT, PATIENT_AND_VISIT, token } from '../parameters.js';

const { sql } = Prisma;

/** FHIR's integers have 32 bits. */
const MOST_SIZE = 2 ** 31 - 1;

const TYPES: Record<string, string> = {
  '.mp4': 'video/mp4',
  '.mov': 'video/quicktime',
  '.avi': 'video/x-msvideo',
  '.mkv': 'video/matroska',
  '.tif': 'image/tiff',
  '.tiff': 'image/tiff',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.wav': 'audio/wav',
  '.flac': 'audio/flac',
};

/** As of numbered pictures, or a camera's header beside its frames. */
const OTHER_PARTS = { where: { role: 'companion', position: 0 }, select: { id: true } } as const;

export const MEDIA: Kind<
  Row & { readonly encounter: string; readonly date: Date; readonly type: string }
> = {
  name: 'Media',
  documentation: 'An original video, audio file or snapshot, once it is stored.',
  rows: sql`SELECT a.id, s."patientId" AS patient, s.id AS encounter, s.date,
    replace(a.role::text, 'snapshot', 'image') AS type
    FROM "Asset" a JOIN "Recording" r ON r.id = a."recordingId" JOIN "Session" s ON s.id = r."sessionId"
    WHERE a."objectKey" IS NOT NULL AND a.role IN ('video', 'audio', 'snapshot')`,
  parameters: {
    ...OF_A_VISIT,
    type: token(sql`x.type`, hl7System('media-type')),
    created: day(sql`x.date`),
    status: token(sql`'completed'`, 'http://hl7.org/fhir/event-status'),
  },
  sort: '-created',
  includes: PATIENT_AND_VISIT,
  async load({ db, api }, rows) {
    const assets = await db.asset.findMany({
      where: idsOf(rows),
      include: { recording: { include: { assets: OTHER_PARTS } } },
    });
    return paired(rows, assets).map(([row, { id, role, fileName, bytes, recording }]): Media => {
      const rate =
        'The rate in the file may be that of playback. The report gives the capture rate.';
      const parts = `It is one of several files, which ${api}/recordings/${recording.id} lists.`;
      const notes = recording.assets.length > 0 ? [rate, parts] : [rate];
      return {
        resourceType: 'Media',
        id,
        meta: markedIf(recording.synthetic),
        status: 'completed',
        type: hl7('media-type', row.type),
        subject: { reference: `Patient/${row.patient}` },
        encounter: { reference: `Encounter/${row.encounter}` },
        createdDateTime: toDay(row.date),
        bodySite: role === 'audio' ? undefined : LARYNX,
        content: {
          contentType: TYPES[extname(fileName).toLowerCase()] ?? 'application/octet-stream',
          url: `${api}/assets/${id}/content`,
          size: bytes <= MOST_SIZE ? Number(bytes) : undefined,
          title: ownCode('task', recording.task).text,
        },
        note: role === 'video' ? notes.map((text) => ({ text })) : [],
      };
    });
  },
};
