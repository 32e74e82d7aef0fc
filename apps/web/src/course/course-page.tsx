'use client';
import { INTERVENTIONS, OUTCOMES, SCALES } from '@rima/contracts';
import type {
  Course,
  InterventionDto,
  List,
  Outcome,
  ReferenceRanges,
  VoiceTask,
} from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { useApi, useAsked, withQuery } from '../api/client';
import { SavePlot } from '../charts/export';
import { PointChart } from '../charts/point-chart';
import { usePatient } from '../patients/use-patient';
import { Card } from '../ui/card';
import { Choice } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { Method, Pending, PendingPage, Warnings } from '../ui/states';
import { counted, formatDay, formatNumber, formatSigned } from '../ui/words';
import { NoiseVerdict } from './change';
import { ChooseCohort, describeCohort, type CohortChoice } from './cohort';
import { TaskChoice } from './task-choice';

/** As a chart marks them. */
export const eventsOf = (
  interventions: readonly InterventionDto[],
): { from: number; to: number; label: string }[] =>
  interventions
    .map(({ kind, date, endDate }) => ({
      from: Date.parse(date),
      to: Date.parse(endDate ?? date),
      label: INTERVENTIONS[kind],
    }))
    .sort((a, b) => a.from - b.from);

/** @param children What else has been followed, if anything. */
export function CoursePage({ children }: { children: ReactNode }): ReactNode {
  const id = usePageId();
  const [task, setTask] = useState<VoiceTask>();
  const [group, setGroup] = useState('');
  const [cohort, setCohort] = useState<CohortChoice>();
  const { data: patient, error } = usePatient(id);
  const { data: course, error: courseError } = useApi<Course>(
    withQuery(`/patients/${id}/course`, { task }),
  );
  const { data: interventions, error: listError } = useApi<List<InterventionDto>>(
    `/patients/${id}/interventions`,
  );
  const asked = useAsked<ReferenceRanges>(
    '/site/reference-ranges',
    cohort && course?.task ? { ...cohort, task: course.task, exceptPatientId: id } : undefined,
  );
  const reference = asked.isLoading || asked.error ? undefined : asked.data;
  if (!patient || !course || !interventions)
    return <PendingPage error={error ?? courseError ?? listError} />;

  const known = OUTCOMES.filter((outcome) => course.series[outcome.id]?.length);
  const shown = known.filter((outcome) => (group ? outcome.group === group : outcome.headline));
  return (
    <>
      <PageHeading
        title="Course over time"
        patient={patient}
        synthetic={patient.synthetic}
        tools={
          <div className="filters">
            <TaskChoice tasks={course.tasks} task={course.task} onChoose={setTask} />
            <Choice
              label="Show"
              none="Main parameters"
              value={group}
              options={Object.fromEntries(known.map((outcome) => [outcome.group, outcome.group]))}
              onChange={({ target }) => setGroup(target.value)}
            />
            {course.task && <ChooseCohort cohort={cohort} onChoose={setCohort} />}
          </div>
        }
      />
      <div className="stack">
        <Warnings warnings={[...course.warnings, ...(reference?.warnings ?? [])]} />
        {asked.error && <Pending error={asked.error} />}
        {cohort && reference && (
          <p>
            Cohort: {describeCohort(cohort)} ({counted(reference.patients, 'patient')}).{' '}
            {Object.keys(reference.ranges).length > 0 && 'Its range is shaded green.'}
          </p>
        )}
        {shown.length === 0 && (known.length > 0 || !children) && (
          <p className="card empty">
            {known.length === 0
              ? 'Nothing has been measured or rated yet.'
              : 'None of these. Choose another group above.'}
          </p>
        )}
        <div className="tiles">
          {shown.map((outcome) => (
            <Series
              key={outcome.id}
              outcome={outcome}
              course={course}
              interventions={interventions.items}
              range={reference?.ranges[outcome.id]}
            />
          ))}
        </div>
        {known.length > 0 && (
          <Method>{`Each point is a session's mean; rings are its single takes. ${course.method} ${reference?.method ?? ''}`}</Method>
        )}
        {children}
      </div>
    </>
  );
}

interface SeriesProps {
  readonly outcome: Outcome;
  readonly course: Course;
  readonly interventions: readonly InterventionDto[];
  readonly range?: ReferenceRanges['ranges'][string];
}

function Series({
  outcome: { id, name, unit, isRating },
  course,
  interventions,
  range,
}: SeriesProps): ReactNode {
  const points = course.series[id]!;
  const { value, change } = points.at(-1)!;
  const most = SCALES.find((scale) => scale.id === id)?.most;
  const noise = change?.noiseLimit ?? 0;
  return (
    <Card
      title={name}
      tools={
        <span className="number">
          <b>{formatNumber(value)}</b> {unit}
        </span>
      }
    >
      <PointChart
        label={`${name}: ${points.map((point) => `${formatNumber(point.value)} on ${formatDay(point.date)}`).join(', ')}`}
        unit={unit}
        series={[
          points.map((point) => ({
            x: Date.parse(point.date),
            y: point.value,
            takes: point.takes,
            title: `${formatDay(point.date)}: ${formatNumber(point.value)} ${unit}`,
          })),
        ]}
        xTicks={course.sessions.map(({ date }) => ({
          x: Date.parse(date),
          label: formatDay(date),
        }))}
        events={eventsOf(interventions)}
        band={range && { from: range.low, to: range.high }}
        reach={most ? [0, most] : [value - noise / 2, value + noise / 2]}
      />
      <div className="entry">
        {change && (
          <span>
            {formatSigned(change.difference)} {unit} since {formatDay(points.at(-2)!.date)}
          </span>
        )}
        {change && !isRating && <NoiseVerdict change={change} />}
        <SavePlot title={name} />
      </div>
      {range && (
        <small>
          {range.percent} % range of {counted(range.n, 'patient')}: {formatNumber(range.low)} to{' '}
          {formatNumber(range.high)} {unit}
        </small>
      )}
    </Card>
  );
}
