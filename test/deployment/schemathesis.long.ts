import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildWorld } from '../isolation/world.js';
import { addAgent } from '../support/agents.js';
import { addPerson } from '../support/people.js';
import { isInstalled, launch, scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';

const EXAMPLES = process.env.RIMA_TEST_EXAMPLES ?? '25';

/** Made-up ids would end every request at a 404, so the document is given real ones. */
function withRealIds(document, at) {
  const ids = {
    ...{
      patients: at.patient,
      sessions: at.session,
      recordings: at.recording,
      analyses: at.analysis,
    },
    ...{
      assets: at.recording.assets[0],
      enrolments: at.enrolment,
      studies: at.study,
      members: at.spare,
    },
    ...{ users: at.spare, sites: { id: at.siteId }, interventions: at.intervention },
    ...{ Patient: at.patient, Encounter: at.session, DiagnosticReport: at.analysis },
  };
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const parameter of Object.values(operations).flatMap(({ parameters }) => parameters)) {
      const noun = new RegExp(`(\\w+)/\\{${parameter.name}\\}`).exec(path)?.[1];
      if (parameter.in === 'path' && ids[noun])
        parameter.schema = { type: 'string', enum: [ids[noun].id] };
    }
  }
  return document;
}

it.skipIf(!isInstalled('schemathesis'))(
  'Schemathesis (needs it on the path)',
  async ({ task, onTestFinished }) => {
    const folder = scratchFolder();
    const data = join(folder.path, 'data');
    const server = await startServer(data, {
      RIMA_WORKERS: '0',
      RIMA_REQUESTS_PER_MINUTE: '1000000',
    });
    onTestFinished(() => server.stop().finally(folder.remove), 60_000);
    const { operator, ours } = await buildWorld(server.url, data, folder.path);
    [ours.intervention] = (
      await ours.admin.get(`/patients/${ours.patient.id}/interventions`)
    ).items;
    // One person with nearly every right, so that requests get past the roles.
    const person = await addPerson(ours.admin, '/site', 'admin', 'Tester');
    await server.sql('UPDATE "User" SET operator = true WHERE id = $1', [person.id]);
    await server.sql(
      `INSERT INTO "StudyMember" ("userId", "studyId", role) VALUES ($1, $2, 'coordinator')`,
      [person.id, ours.study.id],
    );
    const schema = join(folder.path, 'openapi.json');
    writeFileSync(schema, JSON.stringify(withRealIds(await operator.get('/openapi.json'), ours)));

    const figures = [];
    for (const [header, paths] of [
      [`Cookie: ${person.cookie}`, ['--exclude-path-regex', '/sign-out$|/agent/|/ratings']],
      [`Cookie: ${ours.rater.cookie}`, ['--include-path-regex', '/ratings|/sign-out$']],
      [
        `Authorization: ${(await addAgent(ours.admin)).headers.authorization}`,
        ['--include-path-regex', '/agent/'],
      ],
    ]) {
      const options = ['--checks', 'not_a_server_error', '--max-examples', EXAMPLES, '--seed', '1'];
      const run = launch(
        'schemathesis',
        [
          'run',
          schema,
          '--url',
          server.url,
          '--header',
          header,
          ...paths,
          ...options,
          '--phases',
          'coverage,fuzzing',
        ],
        { cwd: folder.path },
      );
      expect.soft(await run.ended, run.output().slice(-20_000)).toBe(0);
      figures.push(
        /Tested: \d+/.exec(run.output()) + ' operations; ' + /\d+ generated.*/.exec(run.output()),
      );
    }
    task.meta.figures = figures.join('\n');
    expect(server.output().match(/.*A request failed.*/g) ?? []).toEqual([]);
  },
);
