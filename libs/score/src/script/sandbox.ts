import engine from '@jitl/quickjs-wasmfile-release-sync';
import { InputError } from '@rima/contracts';
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
  type QuickJSSyncVariant,
} from 'quickjs-emscripten-core';
import { isPlain } from '../host/checks.js';
import type { SV } from '../host/sv.js';
import { QUARTER } from '../project.js';
import { Bridge, PRELUDE } from './bridge.js';
import { outOfMemory, outOfTime, type Job } from './protocol.js';

// Node has WebAssembly, but its types come only with a browser's.
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { grow(pages: number): number };
};

const PAGES_IN_MB = 16;
/** The engine starts with this much, for its own data and stack. */
const ENGINE_MB = 16;
/** Less than would overflow the stack of Node, on which the engine runs. */
const STACK_BYTES = 256 * 1024;
/** The allocator first asks for more than it needs, and then for less. */
const ALLOCATOR_TRIES = 3;
const OUTSIDE =
  /^'?(require|process|module|global|Buffer|fetch|XMLHttpRequest|WebSocket|window|document|std|os|Deno|Bun|Duktape)'? is not defined/;
const SEALED = 'Scripts have only SV: no files, network or modules.';

interface Watch {
  isLate(): boolean;
  /** Must end the process, since a script could catch the error and go on. */
  onFull(): void;
}

/** QuickJS's own limit counts wrongly in WebAssembly, so its whole memory is bounded. */
async function boundedContext(megabytes: number, onFull: () => void): Promise<QuickJSContext> {
  const wasmMemory = new WebAssembly.Memory({
    initial: ENGINE_MB * PAGES_IN_MB,
    maximum: (ENGINE_MB + megabytes) * PAGES_IN_MB,
  });
  let refusals = 0;
  const grow = wasmMemory.grow.bind(wasmMemory);
  wasmMemory.grow = (pages) => {
    try {
      const before = grow(pages);
      refusals = 0;
      return before;
    } catch (error) {
      if (++refusals === ALLOCATOR_TRIES) onFull();
      throw error;
    }
  };
  const variant = newVariant(engine as unknown as QuickJSSyncVariant, { wasmMemory });
  const context = (await newQuickJSWASMModuleFromVariant(variant)).newContext();
  context.runtime.setMaxStackSize(STACK_BYTES);
  return context;
}

function described(thrown: unknown, job: Job): string {
  if (!isPlain(thrown) || typeof thrown.message !== 'string') {
    return `The script threw ${JSON.stringify(thrown)?.slice(0, 500)}.`;
  }
  const { name, message, stack } = thrown;
  if (name === 'InternalError' && /out of memory|string too long/.test(message))
    return outOfMemory(job);
  const line = /\bscript:(\d+)/.exec(String(stack))?.[1];
  const hint = OUTSIDE.test(message) ? `. ${SEALED}` : '';
  return `${job.name}${line ? `, line ${line}` : ''}: ${String(name)}: ${message.slice(0, 2000)}${hint}`;
}

/**
 * Runs a script to its end, and gives what its `getClientInfo()` says. Nothing is freed: the process
 * ends after one script.
 *
 * @throws InputError if it fails or passes a limit.
 */
export async function evaluate(job: Job, sv: SV, { isLate, onFull }: Watch): Promise<unknown> {
  const context = await boundedContext(job.megabytes, onFull);
  const { runtime } = context;
  /** What ends the run, even if the script catches it. */
  let fatal: unknown;
  const mustEnd = (): boolean => {
    if (isLate()) fatal ??= new InputError(outOfTime(job));
    return fatal !== undefined;
  };
  const failure = (error: QuickJSHandle): InputError =>
    new InputError(described(context.dump(error), job));
  const promises: QuickJSHandle[] = [];

  const settled = (result: { value?: QuickJSHandle; error?: QuickJSHandle }): QuickJSHandle => {
    const error = result.error ?? runtime.executePendingJobs().error;
    if (mustEnd()) throw fatal;
    if (error) throw failure(error);
    return result.value!;
  };
  const run = (code: string, name = 'host'): QuickJSHandle =>
    settled(context.evalCode(code, name, { type: 'global' }));
  const keepIfPromise = (value: QuickJSHandle): void => {
    if (context.typeof(value) === 'object') promises.push(value);
    else value.dispose();
  };

  runtime.setInterruptHandler(mustEnd);
  runtime.setModuleLoader((module) => {
    fatal ??= new InputError(`${job.name} tried to import "${module}". ${SEALED}`);
    return { error: new Error(SEALED) };
  });
  const bridge = new Bridge(sv);
  const send = context.newFunction('send', (message) => {
    try {
      if (!mustEnd()) return context.newString(bridge.receive(context.getString(message)));
    } catch (error) {
      fatal ??= error;
    }
    throw new Error('The script has been stopped');
  });

  try {
    const given = [
      send,
      context.newNumber(QUARTER),
      context.newString(job.language),
      context.newNumber(job.seed),
    ];
    const nextTimer = settled(context.callFunction(run(PRELUDE), context.undefined, given));
    run(job.source, 'script');
    if (context.getString(run('typeof main')) !== 'function') {
      throw new InputError(`${job.name} defines no function main().`);
    }
    const info: unknown = context.dump(
      run("typeof getClientInfo === 'function' ? getClientInfo() : null"),
    );
    keepIfPromise(run('main()'));
    for (;;) {
      const returned = settled(context.callFunction(nextTimer, context.undefined));
      if (context.typeof(returned) !== 'object') break;
      keepIfPromise(context.getProp(returned, 0));
      returned.dispose();
    }
    // An async function reports its failure only through its promise.
    for (const promise of promises) {
      const state = context.getPromiseState(promise);
      if (state.type === 'rejected') throw failure(state.error);
    }
    return info;
  } catch (error) {
    if (mustEnd()) throw fatal;
    if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
    throw new InputError(`${job.name}: stack overflow. Its calls or its data nest too deeply.`);
  }
}
