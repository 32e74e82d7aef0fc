import type { EnrolmentDto, Protocol } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { Choice, DateField, Field } from '../ui/form';
import { namesOf, today } from '../ui/words';

export function EnrolmentFields({
  study,
  enrolment,
}: {
  study: Protocol;
  enrolment?: EnrolmentDto;
}): ReactNode {
  return (
    <>
      <Choice
        key={study.id}
        label="Arm"
        name="armId"
        required
        none={study.arms.length > 1 ? 'Choose …' : undefined}
        options={namesOf(study.arms)}
        defaultValue={enrolment?.armId}
      />
      <div className="pair">
        <DateField
          label="Consent given on"
          name="consentDate"
          required
          max={today()}
          defaultValue={enrolment?.consentDate ?? today()}
        />
        <Field
          label="Version of the form"
          name="consentForm"
          required
          maxLength={100}
          defaultValue={enrolment?.consentForm}
        />
      </div>
      <DateField
        label="Start date"
        name="startDate"
        required
        defaultValue={enrolment?.startDate ?? today()}
        hint="Day 0, from which the visits are counted, such as the day of treatment"
      />
    </>
  );
}

export function NewEnrolmentFields({ studies }: { studies: readonly Protocol[] }): ReactNode {
  const [study, setStudy] = useState(studies[0]!);
  return (
    <>
      <Choice
        label="Study"
        name="studyId"
        options={namesOf(studies)}
        onChange={({ target }) => setStudy(studies[target.selectedIndex]!)}
      />
      <EnrolmentFields study={study} />
    </>
  );
}
