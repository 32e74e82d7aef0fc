import { seededRandom } from '@rima/signal';

const COMMON_FAMILY = `Müller Schmidt Smith Schneider Martin Fischer García Meyer Weber Nguyen Schulz
  O'Brien Wagner Yılmaz Becker Hoffmann Johnson Schäfer Kowalski Rossi`;
const COMMON_GIVEN = `Maria Michael Anna Thomas Peter Sabine Andreas Julia Martin Sarah Jürgen Monika
  David Laura Stefan Marie Mohammed Hélène John Petra`;
const STARTS = 'b br d f g gr h j k kl l m m n p r s sch sch st t v w z'.split(' ');
const VOWELS = 'a a e e i o u ei au ö ü'.split(' ');
const ENDS = 'n r l ck tz rt nd ng mann er ler berg son ski ez ini'.split(' ');
const DAY_MS = 86_400_000;

export interface Person {
  readonly familyName: string;
  readonly givenName: string;
  readonly birthDate: string;
  readonly recordNumber: string;
}

export function pick<Item>(items: readonly Item[], uniform: () => number): Item {
  return items[Math.floor(uniform() * items.length)]!;
}

/** The name of rank r comes with a chance in proportion to 1 / (r + shift): Zipf and Mandelbrot's law. */
function namesBy(
  common: string,
  count: number,
  shift: number,
  uniform: () => number,
): () => string {
  const names = common.split(/\s+/);
  const syllable = (): string => pick(STARTS, uniform) + pick(VOWELS, uniform);
  while (names.length < count) {
    const name = syllable() + (uniform() < 0.8 ? syllable() : '') + pick(ENDS, uniform);
    names.push(name[0]!.toUpperCase() + name.slice(1));
  }
  return () => names[Math.floor(shift * ((1 + count / shift) ** uniform() - 1))]!;
}

/** About 1 % have the commonest family name, and 3 % the commonest given name. */
export function makePeople(count: number): Person[] {
  const { uniform } = seededRandom(1);
  const family = namesBy(COMMON_FAMILY, 50_000, 10, uniform);
  const given = namesBy(COMMON_GIVEN, 2000, 5, uniform);
  return Array.from({ length: count }, (_, i) => ({
    familyName: uniform() < 0.03 ? `${family()}-${family()}` : family(),
    givenName: given(),
    birthDate: new Date(Date.UTC(1935, 0) + uniform() * 85 * 365 * DAY_MS).toJSON().slice(0, 10),
    // 7919 is prime, so no number comes twice.
    recordNumber: String(((i + 1) * 7919) % 1e7).padStart(8, '0'),
  }));
}
