import { randomUUID } from 'node:crypto';
import {
  agentPatientSchema,
  agentPatientsSchema,
  filedTakeSchema,
  HEARTBEAT_SECONDS,
  InputError,
  type Backlog,
  type NewPatient,
  type TakePatient,
} from '@rima/contracts';
import { z } from 'zod';
import type { Connection, FoundPatients, Outcome, ServerLink } from './courier-types.js';
import { Api, NoAnswer, Refusal } from './http.js';
import { knownPatients, matching, noteAdded, unsentPatients } from './known-patients.js';
import { keepPairing, readPairing, swapCode, type KeptPairing } from './pairing.js';
import { Repeater } from './repeater.js';
import { Sender } from './sender.js';
import type { Spool } from './spool.js';

const HEARTBEAT_MS = 1000 * HEARTBEAT_SECONDS;
const FIRST_RETRY_MS = 250;
const UNCONNECTED_MS = 3000;
/** Someone in the room is waiting for these answers. */
const PATIENCE_MS = 5000;
const RECENT_PATIENTS = 20;

const UNPAIRED =
  'This agent is not paired. Ask an admin for a code, under Agents on the server. Takes are kept here until then.';
const KEPT = 'Takes are kept here, and sent as soon as that works again.';

export class Courier implements ServerLink {
  private readonly sender: Sender;
  private readonly deliveries = new Repeater((signal) => this.deliverAll(signal));
  private readonly heartbeats = new Repeater((signal) => this.beat(signal));
  private contact: Pick<Connection, 'state' | 'message'> = { state: 'connecting', message: null };
  /** Why takes do not arrive although the server answers. */
  private hindrance: string | null = null;
  private failures = 0;
  private running?: { stopping: AbortController; ended: Promise<unknown> };

  private constructor(
    private readonly spool: Spool,
    private pairing: KeptPairing | null,
  ) {
    this.sender = new Sender(spool);
  }

  static async open(spool: Spool): Promise<Courier> {
    return new Courier(spool, await readPairing(spool.folder));
  }

  get connection(): Connection {
    const { server = null, siteName = null, agentName = null } = this.pairing ?? {};
    const { state, message } = this.pairing
      ? this.contact
      : { state: 'unpaired' as const, message: UNPAIRED };
    const sending = this.sender.progress;
    return { state, message: message ?? this.hindrance, server, siteName, agentName, sending };
  }

  get bandwidth(): number | null {
    return this.sender.pace.bytesPerSecond;
  }

  set bandwidth(bytesPerSecond: number | null) {
    if (bytesPerSecond !== null && !(bytesPerSecond >= 1))
      throw new InputError('The bandwidth must be more than 0, or have no limit.');
    this.sender.pace.bytesPerSecond = bytesPerSecond;
  }

  async pair(server: string, code: string): Promise<Connection> {
    const granted = await swapCode(server, code);
    const wasRunning = Boolean(this.running);
    await this.stop();
    try {
      const before = this.pairing;
      const isMove = before && before.siteId !== granted.siteId;
      if (isMove) await this.holdAll(before.siteName);
      const pairing = {
        ...granted,
        since: isMove ? new Date().toISOString() : (before?.since ?? ''),
      };
      await keepPairing(this.spool.folder, pairing);
      this.pairing = pairing;
      this.hindrance = null;
      this.noteContact();
    } finally {
      if (wasRunning) this.start();
    }
    return this.connection;
  }

  start(): void {
    if (this.running) return;
    const stopping = new AbortController();
    const runs = [this.heartbeats, this.deliveries].map((each) => each.run(stopping.signal));
    this.running = { stopping, ended: Promise.all(runs) };
    this.spool.on('change', this.wake);
  }

  async stop(): Promise<void> {
    this.spool.off('change', this.wake);
    this.running?.stopping.abort();
    await this.running?.ended;
    this.running = undefined;
  }

  async findPatients(query: string): Promise<FoundPatients> {
    const found = await this.tryAsking('/agent/patients/search', { query }, agentPatientsSchema);
    const local = await (found ? unsentPatients : knownPatients)(this.spool, this.pairing?.since);
    const theirs = found?.items.map((patient) => ({ ...patient, isNew: false })) ?? [];
    return { items: [...theirs, ...matching(local, query)], isOffline: !found };
  }

  async recentPatients(): Promise<TakePatient[]> {
    return (await knownPatients(this.spool, this.pairing?.since)).slice(0, RECENT_PATIENTS);
  }

  async addPatient(details: NewPatient): Promise<TakePatient> {
    const made = await this.tryAsking('/agent/patients', details, agentPatientSchema);
    const patient = made
      ? { ...made, isNew: false }
      : { ...details, id: randomUUID(), isNew: true };
    await noteAdded(this.spool, patient);
    return patient;
  }

  async outcome(takeId: string): Promise<Outcome | null> {
    if (!(await this.spool.get(takeId))?.recordingId) return null;
    const filed = await this.tryAsking(`/agent/takes/${takeId}`, undefined, filedTakeSchema);
    if (!filed || filed.state === 'incomplete') return null;
    const { state, detail, headlines, recordingId } = filed;
    return { state, detail, headlines, url: `${this.pairing!.server}/recordings/${recordingId}` };
  }

  private readonly wake = (): void => {
    this.deliveries.wake();
    this.heartbeats.wake();
  };

  private get api(): Api | null {
    return this.pairing && new Api(this.pairing.server, this.pairing.token);
  }

  /** Null if the server cannot be asked. */
  private async tryAsking<Value>(
    path: string,
    body: object | undefined,
    schema: z.ZodType<Value>,
  ): Promise<Value | null> {
    try {
      return (await this.api?.ask(path, body, schema, AbortSignal.timeout(PATIENCE_MS))) ?? null;
    } catch (error) {
      if (error instanceof Refusal && [400, 409].includes(error.status))
        throw new InputError(error.message);
      this.heartbeats.wake();
      return null;
    }
  }

  private noteContact(error?: unknown): void {
    if (!error) this.contact = { state: 'online', message: null };
    else if (isRevocation(error)) this.contact = { state: 'revoked', message: error.message };
    else this.contact = { state: 'offline', message: `${(error as Error).message} ${KEPT}` };
  }

  private async beat(signal: AbortSignal): Promise<number> {
    try {
      // Another process may have paired this spool.
      this.pairing = (await readPairing(this.spool.folder)) ?? this.pairing;
      const { api } = this;
      if (!api) return UNCONNECTED_MS;
      await api.ask('/agent/heartbeat', await backlogOf(this.spool), z.null(), signal);
      if (this.contact.state !== 'online') this.deliveries.wake();
      this.noteContact();
      return HEARTBEAT_MS;
    } catch (error) {
      if (!signal.aborted) this.noteContact(error);
      return UNCONNECTED_MS;
    }
  }

  /** The oldest take goes first, but one that the server fails on does not hold up the others. */
  private async deliverAll(signal: AbortSignal): Promise<number> {
    let failure: unknown;
    try {
      await this.spool.tidy().catch((error: unknown) => (failure = error));
      const { api } = this;
      if (!api) return HEARTBEAT_MS;
      for (const { id } of (await this.spool.list()).reverse()) {
        await this.deliver(api, id, signal).catch((error: unknown) => {
          if (signal.aborted || error instanceof NoAnswer || isRevocation(error)) throw error;
          failure = error;
        });
      }
    } catch (error) {
      failure = error;
    }
    if (signal.aborted) return 0;
    this.hindrance = failure ? `${(failure as Error).message} ${KEPT}` : null;
    this.failures = failure ? this.failures + 1 : 0;
    if (!failure) return HEARTBEAT_MS;
    this.heartbeats.wake();
    return Math.min(HEARTBEAT_MS, FIRST_RETRY_MS * 2 ** (this.failures - 1));
  }

  private async deliver(api: Api, id: string, signal: AbortSignal): Promise<void> {
    const take = await this.spool.get(id);
    if (take?.state !== 'waiting') return;
    const recordingId = await this.sender
      .deliver(api, take, signal)
      .catch(async (error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        await this.spool.hold(id, error.message);
      });
    if (recordingId) await this.spool.markDelivered(id, recordingId);
    this.failures = 0;
  }

  /** One site's patients must not reach another unasked. */
  private async holdAll(siteName: string): Promise<void> {
    const problem = `This take was recorded for ${siteName}. Choose its patient at this site, or pair with that site again.`;
    for (const { id, state } of await this.spool.list())
      if (state === 'waiting') await this.spool.hold(id, problem);
  }
}

const isRevocation = (error: unknown): error is Refusal =>
  error instanceof Refusal && error.status === 401;

async function backlogOf(spool: Spool): Promise<Backlog> {
  const takes = (await spool.list()).filter(({ state }) => state !== 'delivered');
  const waiting = takes.filter(({ state }) => state === 'waiting');
  const { freeBytes, warning } = await spool.space();
  return {
    waitingTakes: waiting.length,
    waitingBytes: waiting.reduce((sum, { bytes }) => sum + bytes, 0),
    heldTakes: takes.length - waiting.length + (await spool.damaged()).length,
    freeBytes,
    isDiskLow: warning !== null,
  };
}
