import { SCALES, type Agreement } from '@rima/contracts';
import { krippendorffAlpha, weightedKappa } from '@rima/statistics';
import type { Actor } from '../access/actor.js';
import { lockWarnings, studyRecords, type Participant, type Take } from '../studies/dataset.js';
import { getStudy } from '../studies/study.dto.js';

const METHOD =
  "Over recordings that were not rejected. Krippendorff's alpha is ordinal, and Cohen's kappa has quadratic weights; " +
  'for closure, both are nominal. 1 is full agreement, and 0 that of chance. Neither has a value if all scores are equal.';

export interface Rater {
  readonly id: string;
  readonly code: string;
  readonly name: string;
}

const takesOf = (records: readonly Participant[]): Take[] =>
  records.flatMap(({ visits }) => visits.flatMap(({ takes }) => takes));

/** All who have rated, in the order of their accounts. */
export async function ratersOf({ db }: Actor, records: readonly Participant[]): Promise<Rater[]> {
  const ids = new Set(
    takesOf(records).flatMap(({ blindRatings }) => blindRatings.map(({ userId }) => userId)),
  );
  const users = await db.user.findMany({
    where: { id: { in: [...ids] } },
    orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
  });
  return users.map(({ id, name }, i) => ({ id, name, code: `R${i + 1}` }));
}

export async function agreement(actor: Actor): Promise<Agreement> {
  const study = await getStudy(actor);
  const records = await studyRecords(actor, study, []);
  const raters = await ratersOf(actor, records);
  const sheets = takesOf(records)
    .filter(({ state }) => state !== 'rejected')
    .map(({ blindRatings }) =>
      raters.map(({ id }) => blindRatings.find(({ userId }) => userId === id)?.scores),
    );

  const scales = SCALES.filter(({ id }) => study.scales.includes(id)).map(
    ({ id: scale, isOrdered }) => {
      const rows = sheets.map((sheet) => sheet.map((scores) => scores?.[scale]));
      const items = rows.map((row) => row.filter((score) => score !== undefined));
      const pairs = raters.flatMap((first, a) =>
        raters.flatMap((second, b) => {
          const both = rows.flatMap((row) =>
            row[a] === undefined || row[b] === undefined ? [] : [[row[a], row[b]] as const],
          );
          if (b <= a || both.length === 0) return [];
          const equalShare = both.filter(([x, y]) => x === y).length / both.length;
          return {
            raters: [first.code, second.code],
            n: both.length,
            equalShare,
            kappa: weightedKappa(both, isOrdered),
          };
        }),
      );
      const recordings = items.filter(({ length }) => length > 1).length;
      return { scale, recordings, alpha: krippendorffAlpha(items, isOrdered), pairs };
    },
  );
  return {
    raters: raters.map(({ code, name }, i) => ({
      code,
      name,
      rated: sheets.filter((sheet) => Object.keys(sheet[i] ?? {}).length > 0).length,
    })),
    scales,
    warnings: await lockWarnings(actor, study),
    method: METHOD,
  };
}
