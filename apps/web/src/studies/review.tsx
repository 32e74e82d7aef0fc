import { TASK_NAMES, type StudyAnalysis, type TakePage } from '@rima/contracts';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { ResultView } from '../analysis/result-view';
import { change, get } from '../api/client';
import { Action } from '../ui/action';
import { Field, Form, textOf } from '../ui/form';
import { Fetched } from '../ui/states';
import { namesOf } from '../ui/words';
import type { TabProps } from './tab';
import { TakeBadge } from './takes';

export function Review({ study, path, analysisId }: TabProps & { analysisId: string }): ReactNode {
  const router = useRouter();
  const own = `${path}/analyses/${analysisId}`;
  const judge = async (version: number, accepted: boolean, reason?: string): Promise<void> => {
    await change('POST', `${own}/review`, { version, accepted, reason });
    const [next] = (await get<TakePage>(`${path}/takes?state=unreviewed`)).items;
    router.push(`${path}/review/${next?.analysisId ?? ''}`);
  };
  return (
    <Fetched<StudyAnalysis> path={own}>
      {({ pseudonym, timepointId, task, number, state, reason, reviewVersion, result }) => (
        <>
          <section className="card judging" aria-label="Review">
            <div>
              <h2>
                {pseudonym} · {namesOf(study.timepoints)[timepointId]} <TakeBadge state={state} />
              </h2>
              <small>
                {TASK_NAMES[task]}, take {number}. {reason}
              </small>
            </div>
            {!study.lockedAt && (
              <div className="row">
                <Action
                  label="Reject"
                  submit="Reject and go on"
                  onSubmit={(fields) => judge(reviewVersion, false, textOf(fields, 'reason'))}
                >
                  <Field
                    label="Reason"
                    name="reason"
                    required
                    maxLength={1000}
                    hint="The site sees it, and can analyse again or take another."
                  />
                </Action>
                <Form submit="Accept and go on" onSubmit={() => judge(reviewVersion, true)} />
              </div>
            )}
          </section>
          <ResultView folder={`${own}/files`} result={result} />
        </>
      )}
    </Fetched>
  );
}
