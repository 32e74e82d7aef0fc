import {
  definitionOf,
  DEFINITIONS,
  interpolate,
  modeOf,
  pairsOf,
  pointsBefore,
  pointsUpTo,
  simplified,
  type Definition,
} from '../automation.js';
import type { AutomationData } from '../project.js';
import { bound, expected, number, text, whole } from './checks.js';
import { Nested } from './handle.js';

const METHODS = { linear: 'Linear', cosine: 'Cosine', cubic: 'Cubic' };

export function definition(type: unknown, modes?: readonly string[]): Definition {
  const names = DEFINITIONS.map(({ typeName }) => typeName).join(', ');
  return definitionOf(text(type), modes) ?? expected(`one of ${names} or vocalMode_Name`, type);
}

export class Automation extends Nested<AutomationData> {
  constructor(
    data: AutomationData,
    private readonly definition: Definition,
  ) {
    super(data);
  }

  clone(): Automation {
    return new Automation(structuredClone(this.data), this.definition);
  }

  getType(): string {
    return this.definition.typeName;
  }

  getDefinition(): Definition {
    return this.definition;
  }

  getInterpolationMethod(): string {
    return METHODS[modeOf(this.data)];
  }

  add(blick: unknown, value: unknown): boolean {
    const [position, { points }] = [whole(blick), this.data];
    const at = 2 * pointsBefore(points, position);
    const isNew = points[at] !== position;
    points.splice(at, isNew ? 0 : 2, position, number(value));
    return isNew;
  }

  get(blick: unknown): number {
    return this.#value(modeOf(this.data), blick);
  }

  getLinear(blick: unknown): number {
    return this.#value('linear', blick);
  }

  getPoints(begin: unknown, end: unknown): [number, number][] {
    return pairsOf(this.data.points.slice(...this.#span(begin, end)));
  }

  getAllPoints(): [number, number][] {
    return pairsOf(this.data.points);
  }

  remove(begin: unknown, end?: unknown): boolean {
    const [from, to] =
      end === undefined ? this.#span(whole(begin), whole(begin)) : this.#span(begin, end);
    return this.data.points.splice(from, to - from).length > 0;
  }

  removeAll(): void {
    this.data.points = [];
  }

  simplify(begin: unknown, end: unknown, threshold: unknown = 0.002): boolean {
    const [[from, to], { points }] = [this.#span(begin, end), this.data];
    const kept = simplified(this.getPoints(begin, end), number(threshold)).flat();
    if (kept.length >= to - from) return false;
    this.data.points = [...points.slice(0, from), ...kept, ...points.slice(to)];
    return true;
  }

  #value(mode: string, blick: unknown): number {
    const [at, { points }] = [number(blick), this.data];
    return points.length ? interpolate(points, mode, at) : this.definition.defaultValue;
  }

  /** Both ends are included. They are rounded as points are, so that a range finds those added at its ends. */
  #span(begin: unknown, end: unknown): [number, number] {
    const { points } = this.data;
    const from = 2 * pointsBefore(points, Math.round(bound(begin)));
    return [from, Math.max(from, 2 * pointsUpTo(points, Math.round(bound(end))))];
  }
}
