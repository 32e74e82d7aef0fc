import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '@rima/contracts';
import { Courier, Spool, type Connection } from '@rima/spool';
import { BrowserKey } from './http/browser-key.js';
import { Control } from './http/control.js';
import { statusAtRest, type Status } from './status.js';

/** Through the running agent if there is one, so that it needs no restart. */
export async function pairAgent(data: string, server: string, code: string): Promise<Connection> {
  const spool = await Spool.open(data);
  const paired = await new Control(spool.folder).ask<Connection>('pair', { server, code });
  return paired ?? (await Courier.open(spool)).pair(server, code);
}

export async function agentStatus(data: string): Promise<Status> {
  if (!existsSync(data)) {
    throw new InputError(`There is no agent in ${resolve(data)}. Name its folder with --data.`);
  }
  const spool = await Spool.open(data);
  const live = await new Control(spool.folder).ask<Status>('status');
  return live ?? statusAtRest(spool, (await Courier.open(spool)).connection);
}

export async function browserLink(data: string): Promise<string> {
  const { url } = await agentStatus(data);
  if (!url) throw new InputError('The agent is not running. Start it with "rima agent run".');
  return new BrowserKey(data).newLink(url);
}
