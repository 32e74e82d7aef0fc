import { createHmac } from 'node:crypto';
import { InputError } from '@rima/contracts';
import pg from 'pg';
import { underLock, withConnection } from './lock.js';

const INSUFFICIENT_PRIVILEGE = '42501';

/** A table that is not named here is closed to the API. */
const RIGHTS = {
  SELECT: `Analysis Measurement AnalysisVersion AuditEntry Worker
    StudyParticipant StudyVisit StudyTake StudyAnalysis StudyMeasurement`,
  'SELECT, DELETE': 'ErasedObject',
  'SELECT, INSERT': 'Site User Job Take',
  'SELECT, UPDATE': 'Study WorklistEntry',
  'SELECT, INSERT, UPDATE': `Agent ApiToken Patient Recording Asset Enrolment Review BlindRating
    Model ExerciseTake`,
  'SELECT, INSERT, UPDATE, DELETE': `Login Account Verification SignInAttempt PasswordReset Invitation
    Membership StudyMember PatientTerm Session Intervention StudySite Arm Timepoint Visit LockedRecord`,
};

interface Addresses {
  /** As the owner of the database. */
  readonly databaseUrl: string;
  /** Of a role that the database's administrator has made. Without it, one is made here. */
  readonly apiDatabaseUrl?: string;
  readonly secret: string;
}

/** Gives the API a role that owns nothing, and so cannot leave row-level security. Resolves to its address. */
export async function prepareApiRole({
  databaseUrl,
  apiDatabaseUrl,
  secret,
}: Addresses): Promise<string> {
  const url =
    apiDatabaseUrl ??
    (await underLock(databaseUrl, (client) => makeRole(client, databaseUrl, secret)));
  // An address can name its role in several ways, so Postgres is asked.
  const { role, database } = await withConnection(url, async (client) => {
    const { rows } = await client.query<{ role: string; database: string }>(
      'SELECT session_user AS role, current_database() AS database',
    );
    return rows[0]!;
  });
  await underLock(databaseUrl, async (client) => {
    if (database !== client.database)
      throw new InputError(`RIMA_API_DATABASE_URL must name the database "${client.database}".`);
    await requireConfined(client, role);
    await grantRights(client, pg.escapeIdentifier(role));
  });
  return url;
}

async function grantRights(client: pg.Client, grantee: string): Promise<void> {
  await client.query(`REVOKE ALL ON ALL TABLES IN SCHEMA public FROM ${grantee};
    REVOKE ALL ON ALL FUNCTIONS IN SCHEMA public FROM PUBLIC;
    GRANT USAGE ON SCHEMA public TO ${grantee};
    GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA public TO ${grantee}`);
  for (const [rights, names] of Object.entries(RIGHTS)) {
    const tables = names.split(/\s+/).map(pg.escapeIdentifier).join();
    await client.query(`GRANT ${rights} ON ${tables} TO ${grantee}`);
  }
}

async function makeRole(client: pg.Client, databaseUrl: string, secret: string): Promise<string> {
  const role = `rima_api_${client.database}`.slice(0, 63);
  const password = createHmac('sha256', secret).update('database role').digest('hex');
  const { rowCount } = await client.query('SELECT FROM pg_roles WHERE rolname = $1', [role]);
  await client
    .query(
      `${rowCount ? 'ALTER' : 'CREATE'} ROLE ${pg.escapeIdentifier(role)} LOGIN PASSWORD '${password}'`,
    )
    .catch((error: pg.DatabaseError) => {
      if (error.code !== INSUFFICIENT_PRIVILEGE) throw error;
      throw new InputError(
        'The API needs a second Postgres role, which owns nothing. Give the role of ' +
          'RIMA_DATABASE_URL the right CREATEROLE, or make one and name it in RIMA_API_DATABASE_URL.',
      );
    });
  const url = Object.assign(new URL(databaseUrl), { username: '', password: '' });
  url.searchParams.set('user', role);
  url.searchParams.set('password', password);
  return url.href;
}

async function requireConfined(client: pg.Client, role: string): Promise<void> {
  const { rows } = await client.query<{ isFree: boolean }>(
    `SELECT EXISTS (SELECT FROM pg_roles mighty WHERE pg_has_role(given.oid, mighty.oid, 'MEMBER')
       AND (rolsuper OR rolbypassrls OR rolcreaterole OR rolreplication
         OR rolname = current_user)) AS "isFree"
     FROM pg_roles given WHERE rolname = $1`,
    [role],
  );
  if (rows[0]?.isFree === false) return;
  throw new InputError(
    `The Postgres role "${role}" could bypass row-level security, so the API must not use it. ` +
      'Name one in RIMA_API_DATABASE_URL that can only log in.',
  );
}
