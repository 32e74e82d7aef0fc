import { CATALOGUE } from '../catalogue/index.js';
import { scaleName, SCALES } from './scales.js';

export interface Outcome {
  readonly id: string;
  readonly name: string;
  readonly unit: string;
  readonly group: string;
  /** Scored once for a session; else measured on each recording. */
  readonly isRating: boolean;
  readonly headline?: boolean;
}

/** What can be followed from visit to visit: the scale-free parameters, and the ordered ratings. */
export const OUTCOMES: readonly Outcome[] = [
  ...CATALOGUE.filter(({ id, comparable }) => comparable && !id.startsWith('openhsv.')).map(
    ({ id, name, unit, group, headline }) => ({ id, name, unit, group, headline, isRating: false }),
  ),
  ...SCALES.filter(({ isOrdered }) => isOrdered).map((scale) => ({
    id: scale.id,
    name: scaleName(scale),
    unit: '',
    group: 'Ratings',
    headline: ['vhi10', 'grbas.grade'].includes(scale.id),
    isRating: true,
  })),
];
