import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { InputError, type Dialog } from '@rima/contracts';
import { answerTo } from './answers.js';
import { outOfMemory, outOfTime, type Job, type Report, type ScriptResult } from './protocol.js';

export const MAX_SCRIPT_BYTES = 2 * 1024 * 1024;
/** The built file, from the source's folder too. */
const MAIN = fileURLToPath(new URL('../../dist/script/process-main.js', import.meta.url));
/** The process stops a script itself, but cannot while the script is inside one long built-in. */
const GRACE_MS = 2000;
/** What the process needs for itself. */
const OWN_HEAP_MB = 48;

export interface ScriptOptions extends Partial<Job> {
  readonly source: string;
  readonly project: Job['project'];
  /** Gives an answer in any form that an answers file has, or nothing for the defaults. If it throws, the run ends. */
  readonly answer?: (dialog: Dialog) => unknown;
  readonly onPrint?: (line: string) => void;
  readonly onMessage?: (title: string, message: string) => void;
}

function jobOf(options: ScriptOptions): Job {
  const { source, project, track = 0, group = 0, selected = { start: 0, end: 0 } } = options;
  if (Buffer.byteLength(source) > MAX_SCRIPT_BYTES) {
    throw new InputError(`The script has more than ${MAX_SCRIPT_BYTES} bytes, which is the limit.`);
  }
  if (/\.lua$/i.test(options.name ?? ''))
    throw new InputError('Rima runs scripts in JavaScript, not Lua.');
  const groups = project.tracks[track]?.groups.length;
  if (groups === undefined) {
    throw new InputError(
      `The project has no track ${track}; its last is ${project.tracks.length - 1}.`,
    );
  }
  if (group > groups)
    throw new InputError(`Track ${track} has no group ${group}; its last is ${groups}.`);
  return {
    source,
    project,
    track,
    group,
    // JSON has no infinity.
    selected: { ...selected, end: Math.min(selected.end, Number.MAX_SAFE_INTEGER) },
    name: options.name ?? 'The script',
    fileName: options.fileName ?? '',
    language: options.language ?? 'en-us',
    clipboard: options.clipboard ?? '',
    seed: options.seed ?? randomInt(2 ** 32),
    seconds: options.seconds ?? 10,
    megabytes: options.megabytes ?? 128,
  };
}

/**
 * Runs a Synthesizer V script on a copy of the project, in QuickJS, in a process of its own. The
 * time that `answer` takes does not count against the script.
 *
 * @throws InputError if the script fails or passes a limit. The given project never changes.
 */
export async function runScript(options: ScriptOptions): Promise<ScriptResult> {
  const job = jobOf(options);
  // The notes and points that a script makes are held by the host, so its heap is bounded too.
  const heap = `--max-old-space-size=${OWN_HEAP_MB + 2 * job.megabytes}`;
  const { TZ, SystemRoot } = process.env;
  const child = spawn(process.execPath, [heap, MAIN], { env: { TZ, SystemRoot } });
  let log = '';
  child.stderr.on('data', (part: Buffer) => (log = (log + part.toString()).slice(0, 10_000)));
  child.on('error', (error) => (log += error.message));
  // Why it stopped reading shows in how it ended.
  child.stdin.on('error', () => undefined);
  const closed = new Promise((resolve) => child.on('close', resolve));
  const send = (value: unknown): unknown => child.stdin.write(`${JSON.stringify(value)}\n`);

  let leftMs = 1000 * job.seconds + GRACE_MS;
  let [since, late] = [0, false];
  let timer: NodeJS.Timeout | undefined;
  const startClock = (): void => {
    since = performance.now();
    timer = setTimeout(() => (late = child.kill('SIGKILL')), leftMs);
  };

  try {
    send(job);
    for await (const line of createInterface({ input: child.stdout })) {
      if (late) break;
      const report = JSON.parse(line) as Report;
      if (report.type === 'done') return report.result;
      if (report.type === 'failed') throw new InputError(report.message);
      if (report.type === 'started') startClock();
      else if (report.type === 'print') options.onPrint?.(report.line);
      else if (report.type === 'tell') options.onMessage?.(report.title, report.message);
      else {
        clearTimeout(timer);
        leftMs -= performance.now() - since;
        send(answerTo(report.dialog, await options.answer?.(report.dialog)));
        startClock();
      }
    }
    await closed;
    if (/out of memory|Invalid string length/i.test(log)) throw new InputError(outOfMemory(job));
    if (late) throw new InputError(outOfTime(job));
    throw new Error(`The script's process ended early: ${log}`);
  } finally {
    clearTimeout(timer);
    child.kill('SIGKILL');
  }
}
