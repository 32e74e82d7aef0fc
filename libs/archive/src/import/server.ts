import { setTimeout } from 'node:timers/promises';
import { importStateSchema, InputError, recordingSchema } from '@rima/contracts';
import type { ImportState, RecordingDto, RecordingImport } from '@rima/contracts';
import { Api, NoAnswer, originOf, PartedFile, Refusal, Uploader } from '@rima/spool';

const PAUSES_MS = [1000, 5000];
/** These refuse one recording; any other refusal would meet the next one too. */
const OF_ONE_RECORDING = [400, 409, 413];
const TOO_MANY = 429;
const NEVER = new AbortController().signal;

export type SentFile = RecordingImport['files'][number] & { readonly path: string };

/** No further recording can be imported. */
export class Stopped extends Error {}

export class Server {
  private readonly api: Api;
  private readonly uploader = new Uploader();

  constructor(address: string, token: string) {
    if (!/^[!-~]+$/.test(token)) throw new InputError('The token is not as Rima gave it.');
    this.api = new Api(originOf(address), token);
  }

  pageOf({ id }: RecordingDto): string {
    return `${this.api.server}/recordings/${id}`;
  }

  preview(body: RecordingImport): Promise<ImportState> {
    return patiently(() => this.api.ask('/imports/preview', body, importStateSchema));
  }

  /** Resolves once the server holds each of the recording's files. */
  async send(body: RecordingImport, files: readonly SentFile[]): Promise<ImportState> {
    const state = await patiently(() => this.api.ask('/imports', body, importStateSchema));
    const { id, assets } = state.recording!;
    for (const { id: assetId, role, fileName } of assets.filter(({ stored }) => !stored)) {
      const file = files.find(
        (one) => one.role === role && (role !== 'companion' || one.fileName === fileName),
      );
      if (!file) throw new InputError(`The server awaits ${fileName}, which is no longer here.`);
      const parted = await PartedFile.open(file.path, file, NEVER);
      await patiently(() =>
        this.uploader.upload(this.api, assetId, parted, () => undefined, NEVER),
      );
    }
    const recording = await patiently(() =>
      this.api.ask(`/recordings/${id}`, undefined, recordingSchema),
    );
    return { ...state, recording };
  }
}

/** Every request can be repeated without harm. */
async function patiently<Value>(request: () => Promise<Value>): Promise<Value> {
  for (let tries = 0; ; tries++) {
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof NoAnswer)) throw error;
      const status = error instanceof Refusal ? error.status : 503;
      if (status === TOO_MANY) {
        await setTimeout(PAUSES_MS.at(-1));
        tries = -1;
        continue;
      }
      if (OF_ONE_RECORDING.includes(status)) throw new InputError(error.message);
      if (status < 500 || status === 507 || tries === PAUSES_MS.length)
        throw new Stopped(error.message);
      await setTimeout(PAUSES_MS[tries]);
    }
  }
}
