'use client';
import { EXERCISE_PARAMETERS } from '@rima/contracts';
import type { ExerciseParameter, InterventionDto, List, ListedExerciseTake } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { useApi } from '../api/client';
import { SavePlot } from '../charts/export';
import { PointChart } from '../charts/point-chart';
import { CoursePage, eventsOf } from '../course/course-page';
import { Card } from '../ui/card';
import { Choice } from '../ui/form';
import { usePageId } from '../ui/page-id';
import { Method, Pending, Warnings } from '../ui/states';
import { formatDay } from '../ui/words';
import { doubtsAbout, isCounted, sessionMeans } from './course';
import { PARAMETER_IDS, valueOf } from './words';

/** An axis reaches this far around the last value, so that a trifle does not fill it. */
const LEAST_REACH: Record<string, number> = { cents: 10, Hz: 0.5, dB: 3, 'dB SPL': 3 };

/** The patient's course over time, with that of their sung exercises. */
export function CourseWithExercises(): ReactNode {
  const { data, error } = useApi<List<ListedExerciseTake>>(
    `/patients/${usePageId()}/exercise-takes`,
  );
  const takes = data?.items.filter(isCounted) ?? [];
  return (
    <CoursePage>
      {error ? <Pending error={error} /> : takes.length > 0 && <Exercises takes={takes} />}
    </CoursePage>
  );
}

function Exercises({ takes }: { takes: readonly ListedExerciseTake[] }): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const { data } = useApi<List<InterventionDto>>(`/patients/${usePageId()}/interventions`);
  const { name } = takes.find((take) => take.name === chosen) ?? takes.at(-1)!;
  const shown = takes.filter((take) => take.name === name);
  return (
    <section className="stack" aria-label="Singing exercises">
      <header className="judging">
        <h2>Singing exercises</h2>
        <div className="filters">
          <Choice
            label="Exercise"
            value={name}
            options={Object.fromEntries(takes.map((take) => [take.name, take.name]))}
            onChange={({ target }) => setChosen(target.value)}
          />
        </div>
      </header>
      <Warnings warnings={doubtsAbout(shown)} />
      <div className="tiles">
        {PARAMETER_IDS.map((id) => (
          <Series key={id} id={id} takes={shown} interventions={data?.items ?? []} />
        ))}
      </div>
      <Method>
        Each point is a session’s mean for this exercise; rings are its single takes. Unusable
        takes, and those that were left out, do not count.
      </Method>
    </section>
  );
}

interface SeriesProps {
  readonly id: ExerciseParameter;
  readonly takes: readonly ListedExerciseTake[];
  readonly interventions: readonly InterventionDto[];
}

function Series({ id, takes, interventions }: SeriesProps): ReactNode {
  const { name, unit } = EXERCISE_PARAMETERS[id];
  const points = sessionMeans(takes, id);
  if (points.length === 0) return null;
  const { value } = points.at(-1)!;
  const reach = /lowest|highest/.test(id) ? 0.03 * value : LEAST_REACH[unit]!;
  const told = points.map((point) => `${valueOf(id, point.value)} on ${formatDay(point.date)}`);
  return (
    <Card
      title={name}
      tools={
        <span className="number">
          <b>{valueOf(id, value)}</b> {unit}
        </span>
      }
    >
      <PointChart
        label={`${name}: ${told.join(', ')}`}
        unit={unit}
        series={[
          points.map((point, i) => ({
            x: Date.parse(point.date),
            y: point.value,
            takes: point.takes,
            title: told[i]!,
          })),
        ]}
        xTicks={[...new Set(takes.map(({ date }) => date))].map((date) => ({
          x: Date.parse(date),
          label: formatDay(date),
        }))}
        events={eventsOf(interventions)}
        hasZeroLine={id === 'exercise.pitchBias'}
        reach={[id === 'exercise.pitchError' ? 0 : value - reach, value + reach]}
      />
      <div className="entry">
        <SavePlot title={name} />
      </div>
    </Card>
  );
}
