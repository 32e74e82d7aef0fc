import type { Connection, Spool, Take } from '@rima/spool';

/** It names no patient, so that it can go into a log or a ticket. */
export interface Status {
  /** The room's page; null unless the agent is running. */
  readonly url: string | null;
  readonly camera: string | null;
  readonly connection: Connection;
  readonly takes: Record<Exclude<Take['state'], 'delivered'>, number>;
  readonly waitingBytes: number;
  readonly freeBytes: number;
  readonly problems: readonly string[];
}

export async function spoolWarnings(spool: Spool): Promise<string[]> {
  const { warning } = await spool.space();
  const damaged = (await spool.damaged()).map(
    (folder) =>
      `The take in ${folder} cannot be sent: its description is damaged. Upload its files by hand.`,
  );
  return [...(warning ? [warning] : []), ...damaged];
}

export async function statusAtRest(spool: Spool, connection: Connection): Promise<Status> {
  const takes = await spool.list();
  const those = (wanted: Take['state']): Take[] => takes.filter(({ state }) => state === wanted);
  const waiting = those('waiting');
  return {
    url: null,
    camera: null,
    connection,
    takes: { waiting: waiting.length, held: those('held').length, inbox: those('inbox').length },
    waitingBytes: waiting.reduce((total, { bytes }) => total + bytes, 0),
    freeBytes: (await spool.space()).freeBytes,
    problems: [
      ...(connection.message ? [connection.message] : []),
      ...(await spoolWarnings(spool)),
    ],
  };
}
