import type { NewPatient, Quality, TakePatient } from '@rima/contracts';

export interface Connection {
  readonly state: 'unpaired' | 'connecting' | 'online' | 'offline' | 'revoked';
  /** What is wrong and what to do; null while all is well. */
  readonly message: string | null;
  readonly server: string | null;
  readonly siteName: string | null;
  readonly agentName: string | null;
  /** The take that is being sent. */
  readonly sending: { takeId: string; sentBytes: number; bytes: number } | null;
}

export interface FoundPatients {
  readonly items: TakePatient[];
  /** The server did not answer, so these are only from the recent ones. */
  readonly isOffline: boolean;
}

export interface Outcome {
  readonly state: 'analysing' | 'failed' | Quality['status'];
  /** The failure, or the gravest finding. */
  readonly detail: string;
  readonly headlines: { id: string; name: string; value: number | null; unit: string }[];
  /** The recording's page on the server. */
  readonly url: string;
}

/** The agent's side of the server. Each error that a user can mend is an InputError. */
export interface ServerLink {
  readonly connection: Connection;
  /** Bytes a second; null for no limit. It may be changed at any time. */
  bandwidth: number | null;
  /** Swaps an admin's one-time code for a token, which is kept in the spool's folder. */
  pair(server: string, code: string): Promise<Connection>;
  /** Sends waiting takes and heartbeats until `stop`. It outlasts every fault. */
  start(): void;
  stop(): Promise<void>;
  findPatients(query: string): Promise<FoundPatients>;
  /** The patients of this room's latest takes, and those added here. It needs no server. */
  recentPatients(): Promise<TakePatient[]>;
  /** With the server down, the patient `isNew`, and is made when their first take arrives. */
  addPatient(details: NewPatient): Promise<TakePatient>;
  /** Null until the take is delivered, and while the server is down. */
  outcome(takeId: string): Promise<Outcome | null>;
}
