import { DIAGNOSES, SEXES, type Cohort, type List, type Protocol } from '@rima/contracts';
import type { ReactNode } from 'react';
import { useApi } from '../api/client';
import { Action } from '../ui/action';
import { Choice, Field, textsOf } from '../ui/form';
import { namesOf } from '../ui/words';

export type CohortChoice = Omit<Cohort, 'task'>;

export function describeCohort({ diagnosis, sex, ageFrom, ageTo, studyId }: CohortChoice): string {
  return [
    diagnosis ? DIAGNOSES[diagnosis] : 'Any diagnosis',
    sex && SEXES[sex].toLowerCase(),
    ageFrom !== undefined && `from age ${ageFrom}`,
    ageTo !== undefined && `up to age ${ageTo}`,
    studyId && 'in the chosen study',
  ]
    .filter(Boolean)
    .join(', ');
}

export function ChooseCohort({
  cohort,
  onChoose,
}: {
  cohort?: CohortChoice;
  onChoose: (cohort: CohortChoice) => void;
}): ReactNode {
  const studies = useApi<List<Protocol>>('/site/studies').data?.items ?? [];
  const choose = async (fields: FormData): Promise<void> => {
    const { ageFrom, ageTo, ...rest } = textsOf(fields);
    onChoose({
      ...rest,
      ageFrom: ageFrom ? Number(ageFrom) : undefined,
      ageTo: ageTo ? Number(ageTo) : undefined,
    });
  };
  const age = { type: 'number', min: 0, max: 130 };
  return (
    <Action label="Compare with a cohort" submit="Show ranges" onSubmit={choose}>
      <p className="muted">
        Rima has no norms of its own. A range comes from those of your site's patients whom you
        choose.
      </p>
      <Choice
        label="Diagnosis"
        name="diagnosis"
        none="Any"
        options={DIAGNOSES}
        defaultValue={cohort ? cohort.diagnosis : 'healthy'}
      />
      <Choice label="Sex" name="sex" none="Any" options={SEXES} defaultValue={cohort?.sex} />
      <div className="pair">
        <Field label="From age" name="ageFrom" {...age} defaultValue={cohort?.ageFrom} />
        <Field label="Up to age" name="ageTo" {...age} defaultValue={cohort?.ageTo} />
      </div>
      {studies.length > 0 && (
        <Choice
          label="Study"
          name="studyId"
          none="Any or none"
          options={namesOf(studies)}
          defaultValue={cohort?.studyId}
        />
      )}
    </Action>
  );
}
