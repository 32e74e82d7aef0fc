import { scaleName, SCALES, type List, type SiteDto, type StudyDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { change } from '../api/client';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Checks, Field, textsOf } from '../ui/form';
import { Fetched } from '../ui/states';
import { Table } from '../ui/table';
import { counted, formatMoment, formatNumber, namesOf, TASK_NAMES } from '../ui/words';
import { DesignFields, designOf } from './design-fields';
import type { TabProps } from './tab';

export function SetUp(props: TabProps): ReactNode {
  return (
    <div className="columns">
      <Design {...props} />
      <div className="stack">
        <Sites {...props} />
        <Version {...props} />
        <Lock {...props} />
      </div>
    </div>
  );
}

function Design({ study, path }: TabProps): ReactNode {
  const { version, description, target, arms, timepoints, tasks, scales, lockedAt } = study;
  const edit = (
    <Action
      label="Edit design"
      submit="Save"
      isWide
      onSubmit={(fields) => change('PATCH', path, { ...designOf(fields), version })}
    >
      <DesignFields study={study} />
    </Action>
  );
  const facts = {
    'Planned participants': target,
    Arms: arms.map(({ name }) => name).join('; '),
    'Voice tasks': tasks.map((task) => TASK_NAMES[task]).join('; '),
    'Blinded scales': SCALES.filter(({ id }) => scales.includes(id))
      .map(scaleName)
      .join('; '),
  };
  return (
    <Card title="Design" tools={!lockedAt && edit}>
      {description && <p className="lines">{description}</p>}
      <dl className="facts">
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value || 'None'}</dd>
          </div>
        ))}
      </dl>
      <Table head={['Timepoint', 'Day', 'Window']}>
        {timepoints.map(({ id, name, day, daysBefore, daysAfter }) => (
          <tr key={id}>
            <td>{name}</td>
            <td>{formatNumber(day)}</td>
            <td>
              Day {formatNumber(day - daysBefore)} to day {formatNumber(day + daysAfter)}
            </td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}

function Sites({ study: { version, sites, lockedAt }, path }: TabProps): ReactNode {
  const choose = (
    <Action
      label="Choose sites"
      submit="Save"
      onSubmit={(fields) => change('PATCH', path, { siteIds: fields.getAll('sites'), version })}
    >
      <Fetched<List<SiteDto>> path={`${path}/possible-sites`}>
        {({ items }) => (
          <Checks
            label="Sites that may enrol"
            name="sites"
            options={namesOf(items)}
            chosen={sites.map(({ id }) => id)}
          />
        )}
      </Fetched>
      <small>
        The study sees only those whom a site enrols, and under pseudonyms. A new site is added on
        the server's page.
      </small>
    </Action>
  );
  return (
    <Card title="Sites" tools={!lockedAt && choose}>
      {sites.map(({ id, name, code }) => (
        <div key={id} className="entry">
          <span>{name}</span>
          <span className="muted">{code}</span>
        </div>
      ))}
    </Card>
  );
}

function describe({
  software,
  codeSha256,
  modelSha256,
}: NonNullable<StudyDto['analysisVersion']>): string {
  return `Rima ${software}, code ${codeSha256.slice(0, 8)}, model ${modelSha256.slice(0, 8)}`;
}

function Version({
  study: { analysisVersion: pinned, currentAnalysisVersion: current, lockedAt },
  path,
}: TabProps): ReactNode {
  const isBehind = current && current.id !== pinned?.id;
  const reanalyse = async (): Promise<ReactNode> => {
    const { queued } = await change<{ queued: number }>('POST', `${path}/reanalyse`);
    return (
      <p>
        {queued === 0
          ? 'Every recording has an analysis of this version.'
          : `${counted(queued, 'recording')} will be analysed again.`}
      </p>
    );
  };
  const action = (
    <Action label="Re-analyse" onSubmit={reanalyse}>
      <p>
        This pins the version that the server runs now, and analyses every recording that lacks it.
        Each new analysis needs a new review; the old ones are kept.
      </p>
    </Action>
  );
  return (
    <Card title="Analysis version" tools={!lockedAt && action}>
      <p>{pinned ? describe(pinned) : 'None is pinned yet.'}</p>
      {isBehind ? (
        <p className="banner">
          The server runs {describe(current)}. New recordings do not count until you re-analyse.
        </p>
      ) : (
        <small>Only analyses of this version count.</small>
      )}
    </Card>
  );
}

function Lock({ study: { lockedAt }, path }: TabProps): ReactNode {
  const action = lockedAt ? (
    <Action
      key="unlock"
      label="Unlock"
      isGrave
      onSubmit={(fields) => change('POST', `${path}/unlock`, textsOf(fields))}
    >
      <Field
        label="Reason"
        name="reason"
        required
        maxLength={500}
        hint="It goes into the audit for good. What the sites have changed since the lock counts again."
      />
    </Action>
  ) : (
    <Action key="lock" label="Lock the data" onSubmit={() => change('POST', `${path}/lock`)}>
      <p>
        Enrolment, review and rating end. Results and exports then stay as they are, whatever the
        sites change later.
      </p>
    </Action>
  );
  return (
    <Card title="Data lock" tools={action}>
      <p className="muted">
        {lockedAt
          ? `Locked on ${formatMoment(lockedAt)}.`
          : 'Open. Lock it when every recording is reviewed.'}
      </p>
    </Card>
  );
}
