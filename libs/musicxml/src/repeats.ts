import { InputError } from '@rima/contracts';
import { all, type Element } from './xml.js';

const MOST_BARS = 10_000;

export interface Visit {
  /** Which of the written bars. */
  readonly index: number;
  /** 1 the first time through, 2 the second. */
  readonly verse: number;
}

interface Signs {
  readonly opensRepeat: boolean;
  /** How often the section that ends here is played; 0 without a repeat sign. */
  readonly times: number;
  /** The passes on which the bar is played; empty for all. */
  readonly passes: readonly number[];
  readonly closesEnding: boolean;
  readonly jumps: Element['attributes'];
}

function signsOf(measures: readonly Element[]): Signs[] {
  let passes: number[] = [];
  return measures.map((measure) => {
    const barlines = all(measure, 'barline');
    const repeats = barlines.flatMap((line) => all(line, 'repeat')).map((r) => r.attributes);
    const endings = barlines.flatMap((line) => all(line, 'ending')).map((e) => e.attributes);
    const opened = endings.find(({ type }) => type === 'start');
    if (opened) passes = (opened.number?.match(/\d+/g) ?? []).map(Number);
    const back = repeats.find(({ direction }) => direction === 'backward');
    const sounds = [measure, ...all(measure, 'direction')].flatMap((one) => all(one, 'sound'));
    const signs = {
      opensRepeat: repeats.some(({ direction }) => direction === 'forward'),
      times: back ? Math.max(Number(back.times) || 2, ...passes.map((pass) => pass + 1)) : 0,
      passes,
      closesEnding: endings.some(({ type }) => type !== 'start'),
      jumps: Object.fromEntries(sounds.flatMap(({ attributes }) => Object.entries(attributes))),
    };
    if (signs.closesEnding) passes = [];
    return signs;
  });
}

/**
 * The bars in the order in which they are played: repeats, numbered endings, D.C., D.S., Fine
 * and Coda. After D.C. or D.S., repeats are not taken again.
 */
export function playingOrder(measures: readonly Element[]): Visit[] {
  const signs = signsOf(measures);
  const order: Visit[] = [];
  const visits = signs.map(() => 0);
  /** The bars of each ending that leads back to the start of its section. */
  const leadsBack = signs.map(() => false);
  for (let i = signs.length - 1; i >= 0; i--) {
    const { passes, times, closesEnding } = signs[i]!;
    leadsBack[i] = passes.length > 0 && (times > 0 || (!closesEnding && !!leadsBack[i + 1]));
  }

  let [index, from, pass, hasJumped] = [0, 0, 1, false];
  while (index < signs.length) {
    const { opensRepeat, times, passes, closesEnding, jumps } = signs[index]!;
    if (opensRepeat && from !== index) [from, pass] = [index, 1];
    if (hasJumped ? leadsBack[index] : passes.length > 0 && !passes.includes(pass)) {
      index++;
      continue;
    }
    visits[index]!++;
    order.push({ index, verse: Math.max(pass, visits[index]!) });
    if (order.length > MOST_BARS) {
      throw new InputError(`With its repeats the score has over ${MOST_BARS} bars, the limit.`);
    }
    if (!hasJumped && pass < times) {
      [index, pass] = [from, pass + 1];
      continue;
    }
    if (hasJumped && jumps.fine !== undefined) break;
    if (times > 0 || closesEnding) [from, pass] = [index + 1, 1];
    const here = index;
    const coda =
      hasJumped && jumps.tocoda ? signs.findIndex((s, i) => i > here && s.jumps.coda) : -1;
    const segno = jumps.dalsegno ? signs.findIndex((s) => s.jumps.segno !== undefined) : -1;
    if (coda >= 0) index = coda;
    else if (!hasJumped && (jumps.dacapo === 'yes' || segno >= 0)) {
      [index, hasJumped] = [Math.max(0, segno), true];
    } else index++;
  }
  return order;
}
