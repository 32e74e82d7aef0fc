import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { counted, InputError } from '@rima/contracts';
import { Courier, Spool, type ServerLink } from '@rima/spool';
import { Router } from 'express';
import type { Camera } from './camera/camera.js';
import { phantomClip, videoClip } from './camera/clip.js';
import { NO_CAMERA } from './camera/none.js';
import { ReplayCamera } from './camera/replay.js';
import { BrowserKey } from './http/browser-key.js';
import { Control } from './http/control.js';
import { controlRoutes, roomRoutes, spoolRoutes } from './http/routes.js';
import { listen, roomApp } from './http/server.js';
import { Room } from './room/room.js';
import { loadSettings } from './settings.js';
import { statusAtRest, type Status } from './status.js';
import { Ledger } from './watch/ledger.js';
import { scan } from './watch/scan.js';
import { Watcher } from './watch/watcher.js';

export interface AgentOptions {
  readonly data: string;
  readonly port: number;
  readonly camera: Camera['kind'];
  /** IDT's library. */
  readonly library?: string;
  /** What the replay camera loops, in place of the phantom. */
  readonly video?: string;
  readonly watch?: string;
  readonly settleSeconds: number;
  /** Of a replayed or watched video that does not state it. */
  readonly fps?: number;
  readonly bytesASecond?: number;
}

export interface Agent {
  readonly url: string;
  /** Pairs a browser; null if one is paired already. */
  readonly link: string | null;
  stop(): Promise<void>;
}

async function cameraOf(
  { camera, library, video, fps }: AgentOptions,
  folder: string,
): Promise<Camera> {
  if (camera === 'none') return NO_CAMERA;
  if (camera === 'replay') {
    return new ReplayCamera(await (video ? videoClip(video, folder, fps) : phantomClip(folder)));
  }
  const { IdtCamera } = await import('./camera/idt.js');
  return new IdtCamera(library);
}

async function watcherOf(
  { watch, settleSeconds, fps }: AgentOptions,
  spool: Spool,
  link: ServerLink,
  room: Room,
): Promise<Watcher | null> {
  if (watch === undefined) return null;
  const folder = resolve(watch);
  const way = relative(folder, spool.folder);
  if (way.split(sep)[0] !== '..' && !isAbsolute(way)) {
    throw new InputError(
      "The agent's own folder lies in the watched one. Give another with --data.",
    );
  }
  await scan(folder);
  const ledger = await Ledger.open(join(spool.folder, 'watched.json'));
  return new Watcher(
    { folder, settleMs: 1000 * settleSeconds, fps },
    { spool, ledger, link, detailsFor: (patientId) => room.detailsFor(patientId) },
  );
}

/** A camera, a sound card or a server that is out of reach does not stop it: the page says so. */
export async function startAgent(options: AgentOptions): Promise<Agent> {
  const spool = await Spool.open(options.data);
  const { folder } = spool;
  const control = new Control(folder);
  const other = await control.ask<Status>('status');
  if (other) throw new InputError(`An agent runs on ${folder} already, at ${other.url}.`);
  const link = await Courier.open(spool);
  link.bandwidth = options.bytesASecond ?? null;
  const settingsPath = join(folder, 'settings.json');
  const settings = await loadSettings(settingsPath);
  const room = new Room(await cameraOf(options, folder), spool, settings, settingsPath);
  const watcher = await watcherOf(options, spool, link, room);
  const key = new BrowserKey(folder);

  async function status(): Promise<Status> {
    const atRest = await statusAtRest(spool, link.connection);
    const { format, cameraProblem, soundProblem } = room.view();
    const stuck = watcher?.view().problems.length;
    const watchProblem =
      stuck && `The watched folder has ${counted(stuck, 'problem')}. See the room's page.`;
    const problems = [cameraProblem, soundProblem, watchProblem].flatMap((text) => text || []);
    return {
      ...atRest,
      url,
      camera: format?.name ?? null,
      problems: [...problems, ...atRest.problems],
    };
  }

  const { server, url } = await listen(options.port);
  const forPage = Router().use(roomRoutes(room), spoolRoutes(spool, link, watcher));
  server.on('request', roomApp(key, forPage, control.token, controlRoutes(status, link)));
  async function stop(): Promise<void> {
    try {
      await room.stop();
    } finally {
      await Promise.all([watcher?.stop(), link.stop(), control.withdraw()]);
      server.close().closeAllConnections();
    }
  }
  try {
    await control.announce(url);
    const browserLink = (await key.isPaired()) ? null : await key.newLink(url);
    for (const part of [room, watcher, link]) part?.start();
    return { url, link: browserLink, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
