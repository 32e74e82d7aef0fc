import { BadGatewayException, ConflictException, Inject, Injectable } from '@nestjs/common';
import type { ArchiveReceipt } from '@rima/contracts';
import { ArchiveError, storeInArchive } from '@rima/dicom';
import type { ArchiveSettings, RunSettings } from '@rima/settings';
import type { Actor, AfterCommit } from '../access/actor.js';
import { SETTINGS } from '../tokens.js';
import type { DicomFile } from './dicom.service.js';

@Injectable()
export class ArchiveService {
  constructor(@Inject(SETTINGS) private readonly settings: RunSettings) {}

  /**
   * An archive serves one site, so that no hospital gets another's patients. Of sites with one
   * name it is the oldest, so that adding a site never changes where anything goes.
   */
  async archiveOf({ db, siteId }: Actor): Promise<ArchiveSettings | undefined> {
    const sites = await db.site.findMany({ orderBy: { createdAt: 'asc' } });
    return this.settings.archives.find(({ site }) => {
      const named = sites.find(({ id, name }) => !site || site === name || site === id);
      return named?.id === siteId;
    });
  }

  /** The request is audited before anything leaves, and the archive's answer after. */
  async send(actor: Actor, file: DicomFile): Promise<AfterCommit<ArchiveReceipt>> {
    const archive = await this.archiveOf(actor);
    if (!archive)
      throw new ConflictException("This site has no archive. The server's operator can set one.");
    const audit = (outcome: string): Promise<void> =>
      actor.again('archive-answer.export', async (later) =>
        later.note({ detail: `${outcome} ${file.uid}` }),
      );
    return async () => {
      try {
        await storeInArchive(archive, file.uid, await file.make());
      } catch (error) {
        await audit('not confirmed');
        throw error instanceof ArchiveError ? new BadGatewayException(error.message) : error;
      }
      await audit('stored');
      return { studyInstanceUid: file.studyUid, sopInstanceUid: file.uid };
    };
  }
}
