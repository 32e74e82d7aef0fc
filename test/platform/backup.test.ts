import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withBackupLock } from '@rima/database';
import { writePhantom } from '@rima/phantom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { checksumsOf } from '../support/agents.js';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { allFiles, allRows } from '../support/contents.js';
import { SMALL_STUDY } from '../support/people.js';
import { scratchFolder, until } from '../support/processes.js';
import { rima, startServer } from '../support/server.js';

const folder = scratchFolder();
const [data, backup] = ['data', 'the backup'].map((name) => join(folder.path, name));
const objects = join(data, 'objects');
const snapshots = () => readdirSync(join(backup, 'snapshots'));
const stored = () => allFiles(join(objects, 'sites'));
let server, user, video, recording, key;

async function run(...words) {
  const command = rima([...words, '--data', data]);
  return [await command.ended, command.output()];
}
const saying = (status, text) => [status, expect.stringContaining(text)];

async function start(settings = { RIMA_WORKERS: '0' }) {
  server = await startServer(data, settings);
  user = new Client(server.url);
}

beforeAll(async () => {
  await start({});
  await user.post('/setup', ACCOUNT);
  await user.post('/studies', SMALL_STUDY);
  await user.post('/patients', { familyName: 'Tab\\t "Ünï" \\N', birthDate: '1950-01-01' });
  video = readFileSync(
    (await writePhantom(folder.path, { frames: 100, width: 96, height: 96 })).video,
  );
  recording = await user.upload({ video }, { fps: 4000 });
  await user.finished(recording.analyses[0]);
  [{ objectKey: key }] = await server.sql('SELECT * FROM "Asset"');
});
afterAll(() => server?.stop().finally(folder.remove));

describe('rima backup', () => {
  it('copies one moment of a server that is being written to', async () => {
    let isWriting = true;
    const writing = (async () => {
      while (isWriting) await user.upload({ video: Buffer.from('no video') });
    })();
    const outcome = await run('backup', backup).finally(() => (isWriting = false));
    await writing;
    expect(outcome).toEqual(saying(0, 'Snapshot 20'));
    expect(await run('verify', '--backup', backup)).toEqual(saying(0, 'every checksum holds'));
    await until(async () => (await server.sql('SELECT * FROM unfinished_jobs()')).length === 0);
  });

  it('keeps every kind of object that the schema has', async () => {
    const listed = readFileSync(
      join(import.meta.dirname, '../../libs/database/src/objects.ts'),
      'utf8',
    );
    const tables =
      await server.sql(`SELECT relname FROM pg_class JOIN pg_attribute ON attrelid = oid
      WHERE relkind = 'r' AND attname ~ '(?i)objectKey$|^files$' AND relname <> 'ErasedObject'`);
    expect(tables.length).toBeGreaterThan(2);
    for (const { relname } of tables) expect(listed).toContain(`FROM "${relname}"`);
  });

  it('refuses a folder that holds other files, or lies in the data folder', async () => {
    expect(await run('backup', folder.path)).toEqual(saying(2, 'holds other files'));
    expect(await run('backup', join(data, 'copy'))).toEqual(saying(2, 'would be lost with it'));
  });
});

describe('rima restore', () => {
  it('leaves a server that holds data alone', async () => {
    expect(await run('restore', backup)).toEqual(saying(2, 'The database holds data'));
  });

  it('gives the same rows, objects and audit chains after a wipe', async () => {
    const before = { rows: await allRows(server.sql), files: stored(), check: await run('verify') };
    expect((await run('backup', backup))[0]).toBe(0);
    await server.stop();
    rmSync(data, { recursive: true });

    expect(await run('restore', backup)).toEqual(saying(0, 'Restored the database'));
    await start();
    expect({
      rows: await allRows(server.sql),
      files: stored(),
      check: await run('verify'),
    }).toEqual(before);
    await user.post('/auth/sign-in', { email: ACCOUNT.email, password: ACCOUNT.password });
    expect(sha256(await user.get(`/assets/${recording.assets[0].id}/content`))).toBe(sha256(video));
    await expect(server.sql('DELETE FROM "AuditEntry"')).rejects.toThrow();
    await expect(server.sql('DELETE FROM "Session"')).rejects.toThrow(/foreign key/);
  });

  it('puts back an object that rima verify finds altered', async () => {
    writeFileSync(join(objects, key), Buffer.from(video).reverse());
    expect(await run('verify')).toEqual(saying(1, `${key} is altered on the server`));
    expect(await run('backup', join(folder.path, 'second'))).toEqual(
      saying(1, `${key} is altered`),
    );
    expect(await run('restore', backup, '--objects-only')).toEqual(saying(0, 'Restored 1 object'));
    expect(readFileSync(join(objects, key))).toEqual(video);
  });

  it('names a damaged or newer backup', async () => {
    const newest = join(backup, 'snapshots', snapshots().at(-1));
    const manifest = readFileSync(join(newest, 'manifest.json'), 'utf8');
    writeFileSync(join(newest, 'manifest.json'), manifest.replace('0001_initial', '9999_later'));
    expect(await run('restore', backup)).toEqual(saying(2, 'newer Rima (migration 9999_later)'));
    appendFileSync(join(newest, 'Patient.copy.gz'), 'x');
    expect(await run('restore', backup)).toEqual(saying(2, 'Patient.copy.gz is altered'));
  });
});

describe('clearing away', () => {
  it("drops an erased patient's objects with the last snapshot that has them", async () => {
    const { patientId } = await user.get(`/sessions/${recording.sessionId}`);
    await user.post(`/patients/${patientId}/erase`, { familyName: 'P-001' });
    // As a backup that was killed leaves it.
    rmSync(join(backup, 'snapshots', snapshots()[0], 'manifest.json'));
    mkdirSync(join(backup, 'snapshots', '2000-01-01T00-00-00-000Z'));
    writeFileSync(join(backup, '.incoming', 'draft'), video);
    expect(await run('backup', backup, '--keep', '1')).toEqual(saying(0, 'Removed 3 older'));
    expect(readdirSync(backup).sort()).toEqual(['objects', 'snapshots']);
    expect(snapshots()).toHaveLength(1);
    expect(allFiles(join(backup, 'objects/sites'))).toEqual(stored());
  });

  it("neither drops nor hides another server's snapshots", async () => {
    const estrange = (snapshot) => {
      const manifest = join(backup, 'snapshots', snapshot, 'manifest.json');
      writeFileSync(manifest, readFileSync(manifest, 'utf8').replace(/"hash": "./, '"hash": "x'));
    };
    await run('backup', backup);
    const [earlier] = snapshots();
    estrange(earlier);
    await run('backup', backup, '--keep', '1');
    expect(snapshots()).toEqual([earlier, expect.any(String)]);
    estrange(snapshots()[1]);
    expect(await run('backup', backup)).toEqual(saying(2, 'the backup of another database'));
  });

  it('is refused while another container writes a backup', async () => {
    expect(await withBackupLock(server.databaseUrl, backup, () => run('backup', backup))).toEqual(
      saying(2, 'Another backup is being written'),
    );
  });

  it('erases what a cancelled analysis had stored', async () => {
    const { analyses, sessionId } = await user.upload({ video }, { fps: 4000 });
    const stray = join(objects, key.split('/recordings')[0], 'analyses', analyses[0].id, 'broken');
    mkdirSync(stray, { recursive: true });
    writeFileSync(join(stray, 'gaw.csv'), '');
    await user.post(`/analyses/${analyses[0].id}/cancel`);
    await user.post(`/recordings/${analyses[0].recordingId}/analyses`);
    const { patientId } = await user.get(`/sessions/${sessionId}`);
    await user.post(`/patients/${patientId}/erase`, { familyName: 'P-001' });
    expect(readdirSync(stray)).toEqual([]);
    expect(await server.sql('SELECT * FROM "ErasedObject"')).toEqual([]);
  });

  it('removes the parts of an abandoned upload, and what a broken run has stored', async () => {
    const begin = async () => {
      const { id, assets } = await user.announce({ video });
      await user.post(`/assets/${assets[0].id}/upload`, { parts: checksumsOf(video) });
      return readdirSync(join(objects, '.parts')).find((name) => name.includes(id));
    };
    const [old, fresh] = [await begin(), await begin()];
    const longAgo = new Date(Date.now() - 15 * 86_400_000);
    for (const name of readdirSync(join(objects, '.parts', old)))
      utimesSync(join(objects, '.parts', old, name), longAgo, longAgo);
    const [job] = (await user.upload({ video }, { fps: 4000 })).analyses;
    const stray = join(objects, key.split('/recordings')[0], 'analyses', job.id, 'broken');
    mkdirSync(stray, { recursive: true });
    writeFileSync(join(stray, 'gaw.csv'), '');

    const worker = rima(['worker', '--data', data]);
    await user.finished(job).finally(() => worker.stop('SIGTERM'));
    expect(readdirSync(join(objects, '.parts'))).toEqual([fresh]);
    expect(readdirSync(stray)).toEqual([]);
    expect((await run('verify'))[0]).toBe(0);
  });
});
