import type { NewPatient } from '@rima/contracts';
import { fold } from './spelling.js';

const WORDS = {
  female: /^(f|w|female|woman|weiblich|frau|femme|feminin|mujer|femenino|femmina|vrouw)$/,
  male: /^(m|male|man|mann|mannlich|maennlich|homme|masculin|hombre|masculino|maschio)$/,
  other: /^(d|x|o|other|divers|diverse|nonbinary|autre)$/,
};
const UNKNOWN = /^(u|unbekannt|inconnu)?$/;

/** For each cell of a column: the sex, or what is wrong with it. Neither for a blank. */
export function readSexes(
  cells: readonly string[],
): { sex?: NewPatient['sex']; problem?: string }[] {
  const words = cells.map(fold);
  const isFrench = words.includes('f');
  // Beside H or V, the Spanish M is mujer.
  const mayBeSpanish = !isFrench && (words.includes('h') || words.includes('v'));
  return words.map((word, i) => {
    if (UNKNOWN.test(word)) return {};
    if (word === 'h' && isFrench) return { sex: 'male' };
    if (word === 'm' && mayBeSpanish)
      return { problem: 'Beside H or V, the sex "M" can be male or female. Write it out.' };
    const sex = Object.entries(WORDS).find(([, pattern]) => pattern.test(word))?.[0];
    return sex
      ? { sex: sex as NewPatient['sex'] }
      : { problem: `The sex "${cells[i]}" is not female, male or other.` };
  });
}
