import { SCALES, type Scale, type Scores } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Choice, Field, textOf } from '../ui/form';

const wordFor = ({ levels, isOrdered, most }: Scale, score: number): string =>
  levels ? (isOrdered ? `${score} ${levels[score]}` : levels[score]!) : `${score} of ${most}`;

function byGroup(scales: readonly Scale[]): [string, Scale[]][] {
  return [...new Set(scales.map(({ group }) => group))].map((name) => [
    name,
    scales.filter(({ group }) => group === name),
  ]);
}

export function ScoreFields({
  scales = SCALES,
  scores,
  required,
}: {
  scales?: readonly Scale[];
  scores?: Scores | null;
  required?: boolean;
}): ReactNode {
  return byGroup(scales).map(([group, members]) => (
    <fieldset key={group} className="scores">
      <legend>{group}</legend>
      {members.map((scale) => {
        const field = {
          label: scale.name,
          name: scale.id,
          defaultValue: scores?.[scale.id] ?? '',
          required,
        };
        return scale.levels ? (
          <Choice
            key={scale.id}
            {...field}
            none="–"
            options={Object.fromEntries(
              scale.levels.map((_, score) => [score, wordFor(scale, score)]),
            )}
          />
        ) : (
          <Field
            key={scale.id}
            {...field}
            type="number"
            min={0}
            max={scale.most}
            placeholder={`0 to ${scale.most}`}
          />
        );
      })}
    </fieldset>
  ));
}

export function scoresOf(fields: FormData): Scores {
  return Object.fromEntries(
    SCALES.filter(({ id }) => textOf(fields, id)).map(({ id }) => [id, Number(fields.get(id))]),
  );
}

export function ScoreList({ scores }: { scores: Scores }): ReactNode {
  return byGroup(SCALES.filter(({ id }) => scores[id] !== undefined)).map(([group, members]) => (
    <div key={group}>
      <h3>{group}</h3>
      <dl className="facts">
        {members.map((scale) => (
          <div key={scale.id}>
            <dt>{scale.name}</dt>
            <dd>{wordFor(scale, scores[scale.id]!)}</dd>
          </div>
        ))}
      </dl>
    </div>
  ));
}
