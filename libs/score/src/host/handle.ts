import { countWhile } from '../sorted.js';
import { expected, json, Misuse, number, setOwn, text } from './checks.js';

/**
 * What a script can hold. Every method of a subclass is a member that scripts can call, with any
 * arguments; what is the host's own is a field, an accessor or private.
 */
export abstract class Handle {
  parent: Handle | undefined;
  list: { indexOf(child: never): number } | undefined;
  deleted = false;

  get alive(): boolean {
    return !this.deleted && (this.parent?.alive ?? true);
  }
}

/** An object of the right class that has not been deleted. */
export function handle<T extends Handle>(
  value: unknown,
  type: abstract new (...args: never[]) => T,
): T {
  if (!(value instanceof type)) return expected(`a ${type.name}`, value);
  if (!value.alive) throw new Misuse(`the ${value.constructor.name} has been deleted`);
  return value;
}

/** A handle on a part of the project's JSON, which it changes in place. */
export abstract class Nested<Data extends { scriptData?: Record<string, unknown> }> extends Handle {
  constructor(readonly data: Data) {
    super();
  }

  getParent(): Handle | undefined {
    return this.parent;
  }

  getIndexInParent(): number {
    return this.list?.indexOf(this as never) ?? (this.parent ? 0 : -1);
  }

  isMemoryManaged(): boolean {
    return !this.parent;
  }

  getScriptData(key: unknown): unknown {
    return this.hasScriptData(key) ? this.data.scriptData![text(key)] : undefined;
  }

  setScriptData(key: unknown, value: unknown): void {
    if (value === undefined) this.removeScriptData(key);
    else setOwn((this.data.scriptData ??= {}), text(key), json(value));
  }

  hasScriptData(key: unknown): boolean {
    return Object.hasOwn(this.data.scriptData ?? {}, text(key));
  }

  removeScriptData(key: unknown): void {
    Reflect.deleteProperty(this.data.scriptData ?? {}, text(key));
  }

  getScriptDataKeys(): string[] {
    return Object.keys(this.data.scriptData ?? {});
  }

  clearScriptData(): void {
    delete this.data.scriptData;
  }
}

export function adopt<T extends Handle>(parent: Handle, child: T): T {
  child.parent = parent;
  return child;
}

/** The handles of a list in the project's JSON. It keeps both in step, and in order if given a key. */
export class Children<T extends Handle & { data: unknown }> {
  readonly items: T[];
  /** Whether keys change without the children knowing, so that the order must be looked at again. */
  drifts = false;

  constructor(
    private readonly owner: Handle,
    private readonly stored: () => T['data'][],
    items: T[],
    private readonly key?: (child: T) => number,
  ) {
    this.items = items;
    for (const child of items) adopt(owner, child).list = this;
  }

  at(index: unknown): T {
    const { length } = this.items;
    const indices = length ? `an index from 0 to ${length - 1}` : 'no index, since there are none';
    return this.items[number(index)] ?? expected(indices, index);
  }

  indexOf(child: T): number {
    return this.inOrder().indexOf(child);
  }

  add(child: T, wanted = this.items.length): number {
    const [{ key }, items] = [this, this.inOrder()];
    const index = key ? countWhile(items.length, (i) => key(items[i]!) <= key(child)) : wanted;
    items.splice(index, 0, child);
    this.stored().splice(index, 0, child.data);
    adopt(this.owner, child).list = this;
    return index;
  }

  remove(child: T): void {
    this.takeOut(this.indexOf(child));
    child.deleted = true;
  }

  /** After a child's key has changed. It stays where it is if that keeps the order. */
  moved(child: T): void {
    const index = this.indexOf(child);
    const [before, after] = [this.items[index - 1], this.items[index + 1]];
    const key = this.key!;
    if ((!before || key(before) <= key(child)) && (!after || key(child) <= key(after))) return;
    this.takeOut(index);
    this.add(child);
  }

  inOrder(): T[] {
    if (!this.drifts) return this.items;
    const key = this.key!;
    this.items.sort((a, b) => key(a) - key(b));
    const stored = this.stored();
    this.items.forEach(({ data }, i) => (stored[i] = data));
    return this.items;
  }

  private takeOut(index: number): void {
    this.items.splice(index, 1);
    this.stored().splice(index, 1);
  }
}
