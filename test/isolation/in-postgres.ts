import { beforeAll, expect, it } from 'vitest';
import { CLOSED_SCHEMAS, TABLES, VIEWS } from './tables.js';

const DENIED = '42501';
const ROLE = 'rima_api_postgres';

/** `claims` is what the transaction says of itself, if that is more than is true. */
function scopesOf({ ours, theirs, operator }) {
  const user = ours.clinician.id;
  return {
    'no user': {},
    'no place': { user },
    operator: { user: operator.id },
    site: { user, site: ours.siteId },
    'partner site': { user: theirs.clinician.id, site: theirs.siteId },
    study: { user: ours.analyst.id, study: ours.study.id },
    agent: { user: ours.agent.id, site: ours.siteId },
    'agent in a foreign site': { user: ours.agent.id, claims: { site: theirs.siteId } },
    'foreign places': { user, claims: { site: theirs.siteId, study: theirs.study.id } },
  };
}

const fill = (sql, scope) =>
  sql.replace(
    /:(user|site|study)\b/g,
    (_, key) => `${scope[key] ? `'${scope[key]}'` : 'NULL'}::uuid`,
  );

export function inPostgres(context) {
  const rows = async (sql, values?) => (await context.database.query(sql, values)).rows;
  const values = async (sql) => (await rows(sql)).map(({ value }) => value);

  /** The statement's rows, or its error's code. It is undone. */
  async function asApi(scope, sql, parameters = [], setUp = '') {
    const { user = '', site = '', study = '' } = { ...scope, ...scope.claims };
    // With foreign keys and triggers off, only rights and policies can stop a statement.
    await rows(`BEGIN; ${setUp}; SET LOCAL session_replication_role = replica;
      SET LOCAL SESSION AUTHORIZATION ${ROLE};
      SELECT set_config('rima.user', '${user}', true), set_config('rima.site', '${site}', true),
        set_config('rima.study', '${study}', true)`);
    return rows(sql, parameters)
      .then(
        (found) => found.map(({ value }) => value),
        ({ code }) => code,
      )
      .finally(() => rows('ROLLBACK'));
  }

  /** The statements, each with no filter, that do other than the table of rules says. */
  async function breaches(table, scope, setUp = '') {
    const [writes, reads = 'false'] = TABLES[table];
    const row = 'to_jsonb(t)::text AS value';
    const where = (condition) =>
      values(fill(`SELECT ${row} FROM "${table}" t WHERE ${condition}`, scope));
    const [writable, readable] = [await where(writes), await where(`${writes} OR ${reads}`)];
    const [column] = await values(
      `SELECT attname AS value FROM pg_attribute WHERE attrelid = '"${table}"'::regclass AND attnum = 1`,
    );
    const run = async (sql, parameters?) => {
      const result = await asApi(scope, sql, parameters, setUp);
      return result === DENIED ? [] : result;
    };
    const isWithin = (found, allowed) =>
      Array.isArray(found) && found.every((one) => allowed.includes(one));

    const seen = await run(`SELECT ${row} FROM "${table}" t`);
    const held = {
      SELECT: isWithin(seen, readable) && seen.length === readable.length,
      UPDATE: isWithin(
        await run(`UPDATE "${table}" t SET "${column}" = "${column}" RETURNING ${row}`),
        writable,
      ),
      DELETE: isWithin(await run(`DELETE FROM "${table}" t RETURNING ${row}`), writable),
      INSERT: true,
    };
    const foreign = await where(`(${writes}) IS NOT true`);
    const hidden = foreign.find((one) => !readable.includes(one));
    for (const copy of [hidden, foreign.find((one) => readable.includes(one))].filter(Boolean)) {
      const insert = `INSERT INTO "${table}" SELECT * FROM jsonb_populate_record(NULL::"${table}", $1)`;
      held.INSERT &&= (await asApi(scope, insert, [copy], setUp)) === DENIED;
    }
    return Object.keys(held).filter((statement) => !held[statement]);
  }

  beforeAll(async () => {
    for (const { coordinator, admin, reader, path } of [context.ours, context.theirs]) {
      await coordinator.post(`${path}/lock`);
      await admin.post(`/site/members/${reader.id}/password-reset`);
      await admin.post('/site/invitations', { email: 'invited@example.org', role: 'reader' });
    }
    await rows(`INSERT INTO "ErasedObject" VALUES ('test');
      INSERT INTO "Worker" VALUES (gen_random_uuid(), 'test', 'test', now(), now(), 'idle');
      INSERT INTO "SignInAttempt" VALUES ('test', 1, now());
      INSERT INTO "Verification" VALUES (gen_random_uuid(), 'test', '', now(), now(), now())`);
  });

  it('has every table and view in its table of rules', async () => {
    const found = await rows(`SELECT nspname, relname, pg_class.oid FROM pg_class
      JOIN pg_namespace n ON n.oid = relnamespace
      WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^pg_|^information_schema$'`);
    const closed = found.filter(({ nspname }) => CLOSED_SCHEMAS.includes(nspname));
    expect(
      found
        .filter((one) => !closed.includes(one))
        .map(({ nspname, relname }) => `${nspname}.${relname}`)
        .sort(),
    ).toEqual(
      Object.keys({ ...TABLES, ...VIEWS })
        .map((name) => `public.${name}`)
        .sort(),
    );
    expect(closed).not.toEqual([]);
    for (const { nspname, relname } of closed) {
      for (const verb of ['SELECT FROM', 'DELETE FROM'])
        expect(await asApi({}, `${verb} ${nspname}."${relname}"`), relname).toBe(DENIED);
    }
  });

  it.each(Object.keys(TABLES))('confines statements with no filter on %s', async (table) => {
    expect(await rows(`SELECT FROM "${table}" LIMIT 1`), 'rows to try').toHaveLength(1);
    for (const [name, scope] of Object.entries(scopesOf(context)))
      expect(await breaches(table, scope), name).toEqual([]);
  });

  it.each(Object.keys(VIEWS))("shows in %s only the request's study", async (view) => {
    const [column, truth] = VIEWS[view];
    for (const [name, scope] of Object.entries(scopesOf(context))) {
      const seen = await asApi(
        scope,
        `SELECT DISTINCT "${column}" AS value FROM "${view}" ORDER BY 1`,
      );
      expect(seen, name).toEqual(
        await values(fill(`SELECT DISTINCT value FROM (${truth}) t (value) ORDER BY 1`, scope)),
      );
      expect(seen.length > 0, name).toBe(name === 'study');
    }
    const rights = `SELECT has_table_privilege('${ROLE}', '"${view}"', 'INSERT, UPDATE, DELETE') AS value`;
    expect(await values(rights)).toEqual([false]);
  });

  it('sees the leak when a policy is switched off or loosened', async () => {
    const { site, study } = scopesOf(context);
    const everything = ['SELECT', 'UPDATE', 'DELETE', 'INSERT'];
    expect(
      await breaches('Session', site, 'ALTER TABLE "Session" DISABLE ROW LEVEL SECURITY'),
    ).toEqual(everything);
    expect(await breaches('Arm', study, 'ALTER POLICY shown ON "Arm" USING (true)')).toEqual([
      'SELECT',
    ]);
  });

  it("hands no row to another site, and erases no other site's patient", async () => {
    const { site } = scopesOf(context);
    const { siteId, patient } = context.theirs;
    expect(await asApi(site, 'UPDATE "Patient" SET "siteId" = $1', [siteId])).toBe(DENIED);
    for (const erase of ['erase_patient', 'erase_exercises'])
      expect(await asApi(site, `SELECT ${erase}($1)`, [patient.id])).toBe('P0001');
    expect(await asApi(site, 'SELECT unfinished_jobs()')).toEqual([]);
  });

  it('is the role that the API uses, and cannot leave row-level security', async () => {
    await context.ours.admin.post('/patients/search');
    expect(
      await values(`SELECT DISTINCT usename AS value FROM pg_stat_activity
      WHERE pid <> pg_backend_pid() AND query = 'COMMIT' AND usename = '${ROLE}'`),
    ).toEqual([ROLE]);
    for (const attempt of [
      'SET LOCAL row_security = off; SELECT FROM "Patient"',
      'SET LOCAL ROLE rima',
      `ALTER ROLE ${ROLE} BYPASSRLS`,
      'ALTER TABLE "Patient" DISABLE ROW LEVEL SECURITY',
      'DROP POLICY own ON "Patient"',
      'TRUNCATE "Visit"',
      'CREATE TABLE public.other ()',
      'UPDATE "User" SET operator = true',
    ])
      expect(await asApi({}, attempt), attempt).toBe(DENIED);
  });
}
