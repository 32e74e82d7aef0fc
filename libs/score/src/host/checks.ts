import { isTooDeep } from '../files/text.js';

/** A script has misused the host. It is thrown again inside the script, which may catch it. */
export class Misuse extends Error {}

/** Stands for a script's function, which only the script's own side can call. */
export class Callback {
  constructor(readonly id: number) {}
}

export function shown(value: unknown): string {
  if (value instanceof Callback) return 'a function';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'a list';
  return isPlain(value) ? 'an object' : `a ${value.constructor.name}`;
}

export function expected(what: string, value: unknown): never {
  throw new Misuse(`expected ${what}, got ${shown(value)}`);
}

/** Scripts pass on what a text box gave them, so digits count as their number. */
export function number(value: unknown): number {
  const found = typeof value === 'string' && value.trim() ? Number(value) : value;
  return typeof found === 'number' && Number.isFinite(found) ? found : expected('a number', value);
}

/** The end of a range may be infinite. */
export function bound(value: unknown): number {
  return value === Infinity || value === -Infinity ? value : number(value);
}

export function whole(
  value: unknown,
  least = -Number.MAX_SAFE_INTEGER,
  most = Number.MAX_SAFE_INTEGER,
): number {
  // Adding zero turns −0 into 0.
  const rounded = Math.round(number(value)) + 0;
  if (rounded >= least && rounded <= most) return rounded;
  return expected(rounded < least ? `at least ${least}` : `at most ${most}`, value);
}

export function positive(value: unknown): number {
  return number(value) > 0 ? number(value) : expected('a number above 0', value);
}

export function text(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return typeof value === 'string' ? value : expected('text', value);
}

export function flag(value: unknown): boolean {
  if (value === 0 || value === 1) return value === 1;
  return typeof value === 'boolean' ? value : expected('true or false', value);
}

export function isPlain(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
  );
}

export function json(value: unknown): unknown {
  const isData =
    typeof value !== 'object' || value === null || Array.isArray(value) || isPlain(value);
  // Half of the depth that a file may have, since it is stored some levels down.
  return isData && !isTooDeep(value, 50)
    ? value
    : expected('plain data, at most 50 levels deep', value);
}

export function record(value: unknown): Record<string, unknown> {
  return isPlain(value) && json(value) ? value : expected('an object', value);
}

export function callback(value: unknown): Callback {
  return value instanceof Callback ? value : expected('a function', value);
}

/** Sets a key that a script chose, even "__proto__". */
export function setOwn(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}
