import { filedTakeSchema, InputError, isSingleRole } from '@rima/contracts';
import type { FiledTake, NewTake } from '@rima/contracts';
import type { Connection } from './courier-types.js';
import { Refusal, type Api } from './http.js';
import { PartedFile } from './parted-file.js';
import type { Spool } from './spool.js';
import type { Take, TakeFile } from './take.js';
import { Uploader } from './uploader.js';

/** Trying again would not help against these. */
const FINAL_STATUSES = [400, 409, 410, 413];

/** Takes one take to the server, from wherever an earlier try has stopped. */
export class Sender {
  private readonly uploader = new Uploader();
  readonly pace = this.uploader.pace;
  progress: Connection['sending'] = null;
  /** So that a break does not cost another reading of the whole file. */
  private lastFile?: PartedFile;

  constructor(private readonly spool: Spool) {}

  /**
   * Resolves to the recording's id once the server has named each file's checksum as stored.
   * An InputError means that the take needs a person.
   */
  async deliver(api: Api, take: Take, signal: AbortSignal): Promise<string> {
    try {
      const announcement = announce(take);
      const filed = await api.ask('/agent/takes', announcement, filedTakeSchema, signal);
      let done = 0;
      for (const [index, asset] of assetsOf(announcement, filed).entries()) {
        const file = take.files[index]!;
        const onSent = (bytes: number): void => {
          this.progress = { takeId: take.id, sentBytes: done + bytes, bytes: take.bytes };
        };
        onSent(0);
        if (!asset.stored)
          await this.uploader.upload(
            api,
            asset.id,
            await this.open(take, file, signal),
            onSent,
            signal,
          );
        done += file.bytes;
      }
      const last = await api.ask(`/agent/takes/${take.id}`, undefined, filedTakeSchema, signal);
      const isConfirmed = assetsOf(announcement, last).every(
        ({ stored, sha256 }, index) => stored && sha256 === take.files[index]!.sha256,
      );
      if (!isConfirmed) throw new Error('The server has not confirmed every file of a take.');
      this.lastFile = undefined;
      return last.recordingId;
    } catch (error) {
      const isFinal = error instanceof Refusal && FINAL_STATUSES.includes(error.status);
      throw isFinal ? new InputError(error.message) : error;
    } finally {
      this.progress = null;
    }
  }

  private async open(take: Take, file: TakeFile, signal: AbortSignal): Promise<PartedFile> {
    const path = this.spool.pathOf(take, file);
    if (this.lastFile?.path !== path) this.lastFile = await PartedFile.open(path, file, signal);
    return this.lastFile;
  }
}

function announce({ id, patient, date, task, fps, orientation, files }: Take): NewTake {
  const announced = files.map(({ role, name, bytes, sha256 }, index) => {
    const isRepeat = isSingleRole(role) && files.findIndex((file) => file.role === role) < index;
    return { role: isRepeat ? ('companion' as const) : role, fileName: name, bytes, sha256 };
  });
  return { id, patient: patient!, date, task, fps, orientation, files: announced };
}

/** In the order of the take's files. */
function assetsOf({ files }: NewTake, { assets }: FiledTake): FiledTake['assets'] {
  const left = [...assets];
  return files.map(({ role }) => {
    const at = left.findIndex((asset) => asset.role === role);
    if (at < 0) throw new Error(`The server does not list the ${role} of a take.`);
    return left.splice(at, 1)[0]!;
  });
}
