import { fork, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { InputError } from '@rima/contracts';
import pLimit from 'p-limit';
import type { Jobs, Reply } from './workshop-main.js';

/** The built file, from the source's folder too. */
const MAIN = fileURLToPath(new URL('../dist/workshop-main.js', import.meta.url));
const IDLE_MS = 120_000;
const LONGEST_JOB_MS = 240_000;

/**
 * Does one kind of job, one at a time, in another process, so that the caller's event loop stays
 * free. The process starts when it is needed, and ends when it has been idle for a while.
 */
export class Workshop<Kind extends keyof Jobs> {
  private readonly inTurn = pLimit(1);
  private child: ChildProcess | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly kind: Kind) {}

  async run(input: Parameters<Jobs[Kind]>[0]): Promise<Awaited<ReturnType<Jobs[Kind]>>> {
    const reply = await this.inTurn(() => this.ask(input).finally(() => this.closeAfter(IDLE_MS)));
    if ('value' in reply) return reply.value as Awaited<ReturnType<Jobs[Kind]>>;
    throw reply.isInput ? new InputError(reply.error) : new Error(reply.error);
  }

  close(): void {
    clearTimeout(this.timer);
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private closeAfter(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.close(), ms).unref();
  }

  private ask(input: unknown): Promise<Reply> {
    if (!this.child?.connected) this.child = fork(MAIN, { execArgv: [] });
    const { child, kind } = this;
    this.closeAfter(LONGEST_JOB_MS);
    return new Promise((resolve) => {
      const end = (reply: Reply): void => {
        child.off('message', end).off('exit', fail).off('error', fail);
        resolve(reply);
      };
      const fail = (cause: unknown, signal?: unknown): void =>
        end({
          error: `The process for "${kind}" ended: ${String(cause ?? signal)}`,
          isInput: false,
        });
      child.on('message', end).on('exit', fail).on('error', fail).send({ kind, input });
    });
  }
}
