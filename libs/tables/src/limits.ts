import { InputError } from '@rima/contracts';

const MOST = { rows: 100_000, columns: 1000, cells: 3_000_000 };

/** Blank rows and cells count, up to the last that holds something. */
export function requireSize(size: Partial<typeof MOST>): void {
  for (const noun of ['rows', 'columns', 'cells'] as const) {
    if ((size[noun] ?? 0) <= MOST[noun]) continue;
    throw new InputError(
      `The file has over ${MOST[noun].toLocaleString('en')} ${noun}, which is the limit. ` +
        'Split it, or delete what is not needed.',
    );
  }
}
