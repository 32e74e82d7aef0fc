import type { PatientDto, SessionDto } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { SyntheticBadge } from './states';
import { formatDay, patientName } from './words';

interface Props {
  readonly title: string;
  readonly synthetic?: boolean;
  /** The list that the page belongs to. */
  readonly under?: 'Patients' | 'Studies';
  readonly tools?: ReactNode;
  /** Whose page it is, for pages below the patient's own. */
  readonly patient?: PatientDto;
  readonly session?: SessionDto;
  readonly facts?: readonly (string | false | null | undefined)[];
}

export function PageHeading({
  title,
  synthetic,
  patient,
  session,
  under = patient && 'Patients',
  facts = [],
  tools,
}: Props): ReactNode {
  return (
    <header className="page-heading">
      <div>
        {under && (
          <nav aria-label="Breadcrumb">
            <Link href={`/${under.toLowerCase()}`}>{under}</Link>
            {patient && (
              <Link href={`/patients/${patient.id}`}>
                {patientName(patient)}
                {patient.birthDate && `, born ${formatDay(patient.birthDate)}`}
              </Link>
            )}
            {session && <Link href={`/sessions/${session.id}`}>{formatDay(session.date)}</Link>}
          </nav>
        )}
        <h1>
          {title} {synthetic && <SyntheticBadge />}
        </h1>
        <p className="muted">{facts.filter(Boolean).join(' · ')}</p>
      </div>
      {tools && <div className="row">{tools}</div>}
    </header>
  );
}
