import { EXERCISE_PARAMETERS, type ExerciseParameter } from '@rima/contracts';

export const PARAMETER_IDS = Object.keys(EXERCISE_PARAMETERS) as ExerciseParameter[];

/** No finer than it can be measured: whole cents, and tenths of the rest. */
export function rounded(value: number, unit: string): string {
  const text = value.toFixed(unit === 'cents' ? 0 : 1);
  return Number(text) === 0 ? text.replace('-', '') : text.replace('-', '−');
}

export const signedCents = (cents: number): string =>
  (cents >= 0.5 ? '+' : '') + rounded(cents, 'cents');

export const valueOf = (id: ExerciseParameter, value: number): string =>
  id === 'exercise.pitchBias' ? signedCents(value) : rounded(value, EXERCISE_PARAMETERS[id].unit);
