import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { formatBytes, InputError, type RecordingFiles } from '@rima/contracts';
import { probeVideo, readAudio } from '@rima/media';
import type { ServerLink, Spool, TakeDetails } from '@rima/spool';
import { localDay } from '../day.js';
import { explain } from '../errors.js';
import { statedRate } from '../stated-rate.js';
import type { WatchView } from '../view.js';
import { copyRecording } from './copy.js';
import type { Ledger } from './ledger.js';
import { patientNamedIn } from './match.js';
import { scan, sight, type Sighting } from './scan.js';

const POLL_MS = 1000;
const RETRY_MS = 30_000;
const SPARE_BYTES = 5e8;
const MOST_PROBLEMS = 5;

export interface WatchOptions {
  readonly folder: string;
  /** How long a recording's files must stay as they are. */
  readonly settleMs: number;
  /** For videos that do not state their capture rate. */
  readonly fps?: number;
}

interface Surroundings {
  readonly spool: Spool;
  readonly ledger: Ledger;
  readonly link: Pick<ServerLink, 'findPatients'>;
  /** What the room says of a take, for this patient or for one who is not known. */
  detailsFor(patientId?: string): Pick<TakeDetails, 'task' | 'orientation'>;
}

interface Waiting {
  readonly dueAt: number;
  readonly problem?: string;
}

/**
 * Copies each complete recording of a folder into the spool, once, and leaves the folder as it is.
 * The patient on the room's page is never assumed: an export can end long after a visit.
 */
export class Watcher {
  private waiting = new Map<string, Waiting>();
  private folderProblems: string[] = [];
  private readonly stopping = new AbortController();
  private running?: Promise<void>;

  constructor(
    private readonly options: WatchOptions,
    private readonly room: Surroundings,
  ) {}

  view(): WatchView {
    const waiting = [...this.waiting.values()];
    const stuck = waiting.flatMap(({ problem }) => problem ?? []);
    const all = [...this.folderProblems, ...stuck];
    const more = all.length - MOST_PROBLEMS;
    return {
      folder: this.options.folder,
      arriving: waiting.length - stuck.length,
      problems: more > 0 ? [...all.slice(0, MOST_PROBLEMS), `And ${more} more.`] : all,
    };
  }

  start(): void {
    this.running ??= this.keepWatching();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  /** One look at the folder and the inbox. */
  async round(): Promise<void> {
    try {
      for (const [recording, sighting] of await this.settled()) {
        if (this.stopping.signal.aborted) return;
        await this.tryToTake(recording, sighting);
      }
      await this.matchInbox();
    } catch (error) {
      this.folderProblems = [explain(error)];
    }
  }

  /** By polling, since network drives give no notice of changes. */
  private async keepWatching(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      const startedAt = performance.now();
      await this.round();
      const rest = Math.min(RETRY_MS, POLL_MS + 4 * (performance.now() - startedAt));
      await pause(rest, undefined, { signal }).catch(() => {});
    }
  }

  private async settled(): Promise<[RecordingFiles, Sighting][]> {
    const { folder, settleMs } = this.options;
    const { ledger } = this.room;
    const { found, shut } = await scan(folder);
    const waiting = new Map<string, Waiting>();
    const due: [RecordingFiles, Sighting][] = [];
    for (const recording of found) {
      const sighting = await sight(folder, recording);
      if (!sighting || ledger.get(ledger.idOf(sighting.signature))) continue;
      const earlier = this.waiting.get(sighting.signature);
      waiting.set(sighting.signature, earlier ?? { dueAt: performance.now() + settleMs });
      if (earlier && earlier.dueAt <= performance.now()) due.push([recording, sighting]);
    }
    this.waiting = waiting;
    this.folderProblems = shut.map((name) => `${name} cannot be read. Give the agent access.`);
    return due;
  }

  private async tryToTake(recording: RecordingFiles, sighting: Sighting): Promise<void> {
    try {
      await this.take(recording, sighting);
      this.waiting.delete(sighting.signature);
    } catch (error) {
      if (this.stopping.signal.aborted) return;
      const { syscall, code } = error as NodeJS.ErrnoException;
      const cause = syscall ? `It cannot be read (${code}).` : explain(error);
      const problem = `${recording.path} is not taken yet. ${cause}`;
      this.waiting.set(sighting.signature, { dueAt: performance.now() + RETRY_MS, problem });
    }
  }

  private async take(recording: RecordingFiles, sighting: Sighting): Promise<void> {
    const { folder } = this.options;
    const { spool, ledger } = this.room;
    const { path } = recording;
    const fps = await this.inspect(recording);
    if ((await spool.space()).freeBytes < sighting.bytes + SPARE_BYTES) {
      throw new InputError(
        `Free ${formatBytes(sighting.bytes + SPARE_BYTES)} for ${spool.folder}.`,
      );
    }
    const isSuccessor = ledger.find((entry) => entry.path === path) !== undefined;
    const label = isSuccessor ? `${path} (changed since it was first taken)` : path;
    const date = localDay(sighting.writtenAt);
    const { id, files } = await spool.save(
      { ...this.room.detailsFor(), patient: null, label, date, fps },
      async (draft) => {
        await copyRecording(folder, recording, draft, this.stopping.signal);
        if ((await sight(folder, recording))?.signature === sighting.signature) return;
        throw new InputError('It is still being written.');
      },
      ledger.idOf(sighting.signature),
    );
    const content = createHash('sha256')
      .update(files.map(({ sha256 }) => sha256).join())
      .digest('hex');
    const isKnown = ledger.find((entry) => entry.content === content) !== undefined;
    if (isKnown) {
      await spool.discard(id);
      console.error('A recording in the watched folder was taken before, and is passed over.');
    }
    await ledger.note(id, { path, content, needsPerson: isSuccessor });
  }

  /** Throws unless the files read to their ends. Gives the capture rate, if they lack one. */
  private async inspect({ path, audio, missing }: RecordingFiles): Promise<number | undefined> {
    const { folder, fps } = this.options;
    if (missing) throw new InputError(`It needs ${missing} beside it.`);
    const video = await probeVideo(join(folder, path));
    if (audio) await readAudio(join(folder, audio));
    return (await statedRate(video)) ? undefined : fps;
  }

  private async matchInbox(): Promise<void> {
    const { spool, ledger, link } = this.room;
    for (const { id, state } of await spool.list()) {
      const entry = ledger.get(id);
      if (state !== 'inbox' || !entry || entry.needsPerson) continue;
      // The room's page tells of an agent that is not paired, or revoked.
      const patient = await patientNamedIn(entry.path, link).catch(ifRefused(undefined));
      if (patient === undefined || this.stopping.signal.aborted) return;
      if (patient === null) await ledger.note(id, { ...entry, needsPerson: true });
      else {
        const { task } = this.room.detailsFor(patient.id);
        // Someone may have filed it meanwhile.
        await spool.assign(id, { patient, task }).catch(ifRefused(null));
      }
    }
  }
}

function ifRefused<Value>(value: Value): (error: unknown) => Value {
  return (error) => {
    if (error instanceof InputError) return value;
    throw error;
  };
}
