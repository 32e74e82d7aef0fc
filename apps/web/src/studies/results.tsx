import {
  BLINDED,
  OUTCOMES,
  type GroupMean,
  type Outcome,
  type StudyDto,
  type StudyResults,
} from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { withQuery } from '../api/client';
import { PointChart, type Point } from '../charts/point-chart';
import { SavePlot } from '../charts/export';
import { Legend } from '../charts/series';
import { TaskChoice } from '../course/task-choice';
import { Card } from '../ui/card';
import { Choice } from '../ui/form';
import { Fetched, Method, Warnings } from '../ui/states';
import { Table } from '../ui/table';
import { namesOf, withUnit } from '../ui/words';
import { describeEstimate, EstimateCell, formatP } from './estimate';
import type { TabProps } from './tab';

const ANALYSES = { accepted: 'Accepted', 'not-rejected': 'Also those not yet reviewed' };

function outcomesOf({ scales }: StudyDto): Outcome[] {
  const blinded = OUTCOMES.filter(({ id }) => scales.includes(id));
  return [
    ...OUTCOMES,
    ...blinded.map((outcome) => ({
      ...outcome,
      id: BLINDED + outcome.id,
      name: `${outcome.name}, blinded`,
      group: 'Blinded raters',
    })),
  ];
}

export function Results({ study, path }: TabProps): ReactNode {
  const outcomes = outcomesOf(study);
  const [query, setQuery] = useState({
    outcome: outcomes[0]!.id,
    task: study.tasks[0],
    analyses: 'accepted',
  });
  const outcome = outcomes.find(({ id }) => id === query.outcome)!;
  return (
    <>
      <div className="filters">
        <Choice
          label="Outcome"
          options={namesOf(outcomes)}
          groups={Object.fromEntries(outcomes.map(({ id, group }) => [id, group]))}
          value={query.outcome}
          onChange={({ target }) => setQuery({ ...query, outcome: target.value })}
        />
        <TaskChoice
          tasks={study.tasks}
          task={query.task}
          onChoose={(task) => setQuery({ ...query, task })}
        />
        <Choice
          label="Analyses"
          options={ANALYSES}
          onChange={({ target }) => setQuery({ ...query, analyses: target.value })}
        />
      </div>
      <Fetched<StudyResults> path={withQuery(`${path}/results`, query)}>
        {(results) => (
          <>
            <Warnings warnings={results.warnings} />
            {results.timepoints.some(({ arms }) => arms.some(({ mean }) => mean)) ? (
              <>
                <div className="halves">
                  <Chart title="Arms by timepoint" kind="mean" {...{ study, results, outcome }} />
                  <Chart
                    title={`Paired change since “${study.timepoints[0]!.name}”`}
                    kind="change"
                    {...{ study, results, outcome }}
                  />
                </div>
                <Arms {...{ study, results, outcome }} />
                {study.sites.length > 1 && <Sites {...{ study, results, outcome }} />}
              </>
            ) : (
              <p className="card empty">There are no values of this outcome yet.</p>
            )}
            <Method>{results.method}</Method>
          </>
        )}
      </Fetched>
    </>
  );
}

interface Props {
  readonly study: StudyDto;
  readonly results: StudyResults;
  readonly outcome: Outcome;
}

function Chart({
  title,
  kind,
  study,
  results,
  outcome,
}: Props & { title: string; kind: 'mean' | 'change' }): ReactNode {
  const pointsOf = (mean: GroupMean | undefined, x: number): Point[] =>
    mean
      ? [
          {
            x,
            y: mean.value,
            low: mean.low,
            high: mean.high,
            title: `${describeEstimate(mean)}, n = ${mean.n}`,
          },
        ]
      : [];
  return (
    <Card title={title} tools={<Legend names={study.arms.map(({ name }) => name)} />}>
      <PointChart
        label={`${outcome.name}: ${title}. The table below has the figures.`}
        unit={outcome.unit}
        height={280}
        names={study.arms.map(({ name }) => name)}
        hasZeroLine={kind === 'change'}
        xTicks={study.timepoints.map(({ name }, x) => ({ x, label: name }))}
        series={study.arms.map(({ id }) =>
          results.timepoints.flatMap(({ arms }, x) =>
            kind === 'change' && x === 0
              ? [{ x, y: 0, title: 'The start' }]
              : pointsOf(arms.find(({ armId }) => armId === id)?.[kind], x),
          ),
        )}
      />
      <div className="entry">
        <small>{withUnit(outcome)}: means with 95 % confidence intervals</small>
        <SavePlot title={`${outcome.name}: ${title}`} />
      </div>
    </Card>
  );
}

function Arms({ study, results, outcome }: Props): ReactNode {
  const names = namesOf([...study.timepoints, ...study.arms]);
  const hasContrast = study.arms.length > 1;
  return (
    <Card title={withUnit(outcome)} tools={<small>95 % confidence intervals in brackets</small>}>
      <Table
        head={[
          'Timepoint',
          'Arm',
          'Mean',
          'Paired change',
          ...(hasContrast ? [`Change, less that of ${study.arms[0]!.name}`] : []),
        ]}
        figuresFrom={2}
      >
        {results.timepoints.flatMap(({ timepointId, arms }) =>
          arms.map(({ armId, mean, change, changeOverFirstArm }, index) => (
            <tr key={timepointId + armId} className="tight">
              {index === 0 && <td rowSpan={arms.length}>{names[timepointId]}</td>}
              <td>{names[armId]}</td>
              <EstimateCell estimate={mean} />
              <EstimateCell estimate={change} withP />
              {hasContrast && <EstimateCell estimate={changeOverFirstArm} withP />}
            </tr>
          )),
        )}
      </Table>
    </Card>
  );
}

function Sites({ study, results }: Props): ReactNode {
  const names = namesOf(study.timepoints);
  return (
    <Card title="Differences between sites">
      <Table
        head={['Site', ...results.timepoints.map(({ timepointId }) => names[timepointId]!)]}
        figuresFrom={1}
      >
        {study.sites.map(({ id, name }) => (
          <tr key={id} className="tight">
            <td>{name}</td>
            {results.timepoints.map(({ timepointId, sites }) => (
              <EstimateCell
                key={timepointId}
                estimate={sites.find(({ siteId }) => siteId === id)?.mean}
              />
            ))}
          </tr>
        ))}
        <tr className="total">
          <td>Welch's test</td>
          {results.timepoints.map(({ timepointId, sitesP }) => (
            <td key={timepointId} className="number">
              {sitesP === null ? '–' : formatP(sitesP)}
            </td>
          ))}
        </tr>
      </Table>
    </Card>
  );
}
