import { Callback, Misuse } from '../host/checks.js';
import { Handle } from '../host/handle.js';
import type { SV } from '../host/sv.js';

/** A value as it crosses between the script and the host. Nothing but this JSON ever does. */
type Wire =
  | ['json', unknown]
  | ['undefined']
  | ['number', string]
  | ['callback', number]
  | ['handle', number, string, string[]?]
  | ['list', Wire[]]
  | ['error', string];

type Member = (...args: unknown[]) => unknown;

function membersOf(handle: Handle): Map<string, Member> {
  const members = new Map<string, Member>();
  let level = Object.getPrototypeOf(handle) as object;
  for (; level !== Handle.prototype; level = Object.getPrototypeOf(level) as object) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (typeof value !== 'function' || name === 'constructor' || members.has(name)) continue;
      members.set(name, value as Member);
    }
  }
  return members;
}

/** The host's side. A script knows an object only by its number here. */
export class Bridge {
  private readonly handles: Handle[] = [];
  private readonly ids = new Map<Handle, number>();
  private readonly classes = new Map<string, Map<string, Member>>();

  constructor(private readonly sv: SV) {}

  /** Takes `[id, member, arguments]`; or "start" for the global, or "next" for the timer that is due. */
  receive(message: string): string {
    return JSON.stringify(this.reply(message));
  }

  private reply(message: string): Wire {
    if (message === 'start') return this.encode(this.sv);
    if (message === 'next') {
      const timer = this.sv.timers.next();
      return this.encode(timer && [timer.callback.id, timer.dueMs, timer.args]);
    }
    const [id, name, args] = JSON.parse(message) as [number, string, Wire[]];
    const target = this.handles[id];
    const type = target?.constructor.name ?? 'object';
    try {
      const member = this.classes.get(type)?.get(name);
      if (!target || !member) throw new Misuse('called on the wrong kind of object');
      if (!target.alive) throw new Misuse(`the ${type} has been deleted`);
      return this.encode(
        member.apply(
          target,
          args.map((arg) => this.decode(arg)),
        ),
      );
    } catch (error) {
      if (error instanceof Misuse) return ['error', `${type}.${name}: ${error.message}`];
      throw error;
    }
  }

  private decode([kind, value]: Wire): unknown {
    if (kind === 'handle') return this.handles[Number(value)];
    if (kind === 'callback') return new Callback(Number(value));
    return kind === 'number' ? Number(value) : value;
  }

  private encode(value: unknown): Wire {
    if (value === undefined) return ['undefined'];
    if (typeof value === 'number' && !Number.isFinite(value)) return ['number', String(value)];
    if (Array.isArray(value) && value[0] instanceof Handle) {
      return ['list', value.map((item) => this.encode(item))];
    }
    if (!(value instanceof Handle)) return ['json', value];
    if (!this.ids.has(value)) this.ids.set(value, this.handles.push(value) - 1);
    const [id, type] = [this.ids.get(value)!, value.constructor.name];
    if (this.classes.has(type)) return ['handle', id, type];
    this.classes.set(type, membersOf(value));
    return ['handle', id, type, [...this.classes.get(type)!.keys()]];
  }
}

/**
 * The script's side, which runs in QuickJS before it. It is not trusted: the host checks every call.
 * It gives a function that runs the next timer, and says whether there was one.
 */
export const PRELUDE = `(function (send, quarter, language, seed) {
  'use strict';
  const { parse, stringify } = JSON;
  const [objects, prototypes, callbacks, ids] = [new Map(), new Map(), new Map(), new Map()];
  let callbackCount = 0;

  function encode(value) {
    if (value === undefined) return ['undefined'];
    if (typeof value === 'number' && !isFinite(value)) return ['number', String(value)];
    if (ids.has(value)) return ['handle', ids.get(value)];
    if (typeof value !== 'function') return ['json', value];
    callbacks.set(++callbackCount, value);
    return ['callback', callbackCount];
  }

  function decode([kind, value, type, members]) {
    if (kind === 'error') throw new Error(value);
    if (kind === 'number') return Number(value);
    if (kind === 'list') return value.map(decode);
    if (kind !== 'handle') return value;
    if (members) {
      const prototype = { [Symbol.toStringTag]: type };
      for (const name of members) {
        prototype[name] = function (...args) {
          // SV's members also work when they are taken from it.
          const id = type === 'SV' ? 0 : ids.get(this);
          return call(stringify([id, name, args.map(encode)]));
        };
      }
      prototypes.set(type, prototype);
    }
    if (!objects.has(value)) {
      objects.set(value, Object.create(prototypes.get(type)));
      ids.set(objects.get(value), value);
    }
    return objects.get(value);
  }

  const call = (message) => decode(parse(send(message)));
  const SV = (globalThis.SV = call('start'));
  Object.defineProperty(SV, 'QUARTER', { value: quarter, enumerable: true });

  let translating = false;
  SV.T = (text) => {
    if (translating) return text;
    translating = true;
    try {
      const pair = getTranslations(language).find(([source]) => source === text);
      return pair ? pair[1] : text;
    } catch {
      // There may be no translations, or none yet while the script's top level runs.
      return text;
    } finally {
      translating = false;
    }
  };

  Math.random = () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(seed ^ (seed >>> 16), 0x45d9f3b);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };

  // Timers do not wait, so the date jumps ahead with them.
  let skippedMs = 0;
  const realNow = Date.now;
  Date.now = () => realNow() + Math.round(skippedMs);
  globalThis.Date = new Proxy(Date, {
    construct: (real, args, made) => Reflect.construct(real, args.length ? args : [real.now()], made),
  });

  return () => {
    const timer = call('next');
    if (!timer) return false;
    const callback = callbacks.get(timer[0]);
    callbacks.delete(timer[0]);
    skippedMs = timer[1];
    return [callback(...timer[2])];
  };
})`;
