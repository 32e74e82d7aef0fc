import { formatCount, formatValue, type FrameRange, type Orientation } from '@rima/contracts';

export { counted, formatCount, formatDay, patientName, TASK_NAMES } from '@rima/contracts';

export const ORIENTATION_NAMES: Record<Orientation, string> = {
  'posterior-top': 'Posterior end at the top',
  'posterior-bottom': 'Posterior end at the bottom',
  'posterior-left': 'Posterior end at the left',
  'posterior-right': 'Posterior end at the right',
};

export const formatMoment = (moment: string): string =>
  new Date(moment).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** Whole numbers, such as scores, stay whole. */
export const formatNumber = (value: number): string =>
  (Number.isInteger(value) ? String(value) : formatValue(value)).replace('-', '−');

export const formatSigned = (value: number): string => (value > 0 ? '+' : '') + formatNumber(value);

export const withUnit = ({ name, unit }: { name: string; unit: string }): string =>
  unit ? `${name} (${unit})` : name;

/** Names by id, as a choice takes them. */
export const namesOf = (items: readonly { id: string; name: string }[]): Record<string, string> =>
  Object.fromEntries(items.map(({ id, name }) => [id, name]));

export const formatFrames = ({ start, end }: FrameRange): string => `frames ${start} to ${end - 1}`;

export const formatRate = (fps: number | null | undefined): string =>
  fps ? `${formatCount(fps)} frames a second` : 'No capture rate';

/** The day by the user's clock, as YYYY-MM-DD. */
export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
