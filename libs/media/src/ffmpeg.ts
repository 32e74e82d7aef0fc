import { execFile, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '@rima/contracts';

export interface Ffmpeg {
  readonly path: string;
  readonly version: string;
  /** Output options under which no frame is dropped, doubled or rescaled. */
  readonly everyFrame: readonly string[];
}

export interface FfmpegRun {
  readonly process: ChildProcessWithoutNullStreams;
  /** Never rejects. */
  readonly ended: Promise<{ ok: boolean; log: string }>;
}

const LOG_LIMIT = 64 * 1024;

/** Containers that hold their own data. Playlists, which name other files, are not among them. */
const CONTAINERS =
  'mov,avi,matroska,nut,yuv4mpegpipe,mpeg,mpegts,asf,wav,w64,flac,aiff,ogg,mp3,aac,caf';

async function describe(path: string): Promise<Ffmpeg> {
  const { stdout } = await promisify(execFile)(path, ['-version']);
  const [, version] = /^ffmpeg version (\S+)/.exec(stdout) ?? [];
  if (!version) throw new Error(`${path} is not ffmpeg`);
  const libavformat = Number(/libavformat\s+(\d+)/.exec(stdout)?.[1]);
  const everyFrame = [
    ...[libavformat >= 60 ? '-fps_mode' : '-vsync', 'passthrough'],
    ...(libavformat >= 59 ? ['-autoscale', '0'] : []),
  ];
  return { path, version, everyFrame };
}

export function packagedFfmpegPath(): string {
  return (createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg') as { path: string }).path;
}

async function locate(configured: string): Promise<Ffmpeg> {
  if (configured) {
    return describe(configured).catch(() => {
      throw new InputError(`RIMA_FFMPEG is "${configured}", which does not run as ffmpeg.`);
    });
  }
  return describe('ffmpeg')
    .catch(() => describe(packagedFfmpegPath()))
    .catch((cause: unknown) => {
      throw new Error('No ffmpeg was found. Install it, or set RIMA_FFMPEG to its path.', {
        cause,
      });
    });
}

/** These say nothing of the file. ffmpeg exits with 255 after a signal that it has caught. */
const STOPPED: unknown[] = [255, 'SIGTERM', 'SIGINT', 'SIGHUP', 'SIGKILL'];

const located = new Map<string, Promise<Ffmpeg>>();

/** The one that RIMA_FFMPEG names, else the system's, else the packaged one. */
export function findFfmpeg(): Promise<Ffmpeg> {
  const configured = process.env.RIMA_FFMPEG ?? '';
  if (!located.has(configured)) located.set(configured, locate(configured));
  return located.get(configured)!;
}

/** A path that ffmpeg cannot take for an option or an address. */
export function asFile(path: string): string {
  return `file:${resolve(path)}`;
}

export function inputArguments(path: string): string[] {
  return ['-protocol_whitelist', 'file', '-format_whitelist', CONTAINERS, '-i', asFile(path)];
}

export function startFfmpeg(
  ffmpeg: Ffmpeg,
  args: readonly string[],
  signal?: AbortSignal,
): FfmpegRun {
  const child = spawn(ffmpeg.path, ['-hide_banner', '-nostats', '-nostdin', ...args], {
    env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
    signal,
    killSignal: 'SIGKILL',
  });
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    if (log.length < LOG_LIMIT) log += text;
  });
  child.on('error', (error) => (log += `\n${error.message}`));
  const ended = new Promise<{ ok: boolean; log: string }>((done, fail) => {
    child.on('close', (status, cause) => {
      if (child.killed || !STOPPED.includes(cause ?? status)) done({ ok: status === 0, log });
      else fail(new Error('ffmpeg was stopped from outside, or for want of memory.'));
    });
  });
  ended.catch(() => {});
  return { process: child, ended };
}

export async function runFfmpeg(
  args: readonly string[],
): Promise<{ ok: boolean; log: string; output: Buffer }> {
  const run = startFfmpeg(await findFfmpeg(), args);
  const output = Buffer.concat((await run.process.stdout.toArray()) as Buffer[]);
  return { ...(await run.ended), output };
}
