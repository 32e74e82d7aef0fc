import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pdfInstance } from '@rima/dicom';
import { expect, it } from 'vitest';
import { hasOrthanc } from '../support/archive.js';
import { addSite } from '../support/people.js';
import { isInstalled } from '../support/processes.js';

const hasTools = ['dciodvfy', 'dcmdump', 'ffprobe', 'pdftotext'].every(isInstalled);

const FILING = {
  site: 'Test site',
  patient: {
    ...{ id: '1', familyName: 'Test', givenName: '', recordNumber: 'N-1' },
    ...{ birthDate: null, sex: null, synthetic: false },
  },
  session: { id: '2', date: '2026-03-04' },
  analysis: { id: '3', number: 1, madeAt: new Date('2026-03-05T06:07:08Z'), task: 'Test task' },
};
const withPatient = (patient) => ({ ...FILING, patient: { ...FILING.patient, ...patient } });

export function dicom(at) {
  const run = (program, ...args) => String(execFileSync(program, args, { cwd: at.folder }));
  const path = () => `/analyses/${at.analysis.id}`;

  /** dciodvfy's errors, and the attributes as DCMTK reads them. */
  function inspect(name, bytes, ...options) {
    writeFileSync(join(at.folder, name), bytes);
    const lines = String(spawnSync('dciodvfy', [join(at.folder, name)]).stderr).split('\n');
    const dump = run('dcmdump', '+L', '+W', '.', ...options, name);
    const pairs = [...dump.matchAll(/^ *\(.{9}\) \w\w [[=]?(.*?)\]? +#.*, *\d+ (\w+)$/gm)];
    return {
      errors: lines.filter((line) => /Error|Abort/.test(line)),
      kind: lines.find((line) => /^\w+$/.test(line)),
      ...Object.fromEntries(pairs.map(([, value, keyword]) => [keyword, value])),
    };
  }

  it.skipIf(!hasTools)(
    'writes the report and the clip as dciodvfy and DCMTK want them',
    async () => {
      const report = inspect('report.dcm', await at.token.get(`${path()}/report.dcm`));
      const clip = inspect(
        'clip.dcm',
        await at.token.get(`${path()}/clip.dcm?start=5&end=12&speed=60`),
      );
      const shared = {
        ...{ errors: [], PatientName: 'Testfamily^Testgiven', PatientID: 'N-1', PatientSex: 'F' },
        ...{ PatientBirthDate: '19610723', StudyDate: '20260304' },
        StudyInstanceUID: report.StudyInstanceUID,
      };
      expect(report).toMatchObject({ ...shared, kind: 'EncapsulatedPDF' });
      expect(clip).toMatchObject({ ...shared, kind: 'VideoEndoscopicImage', NumberOfFrames: '7' });
      expect(clip.DerivationDescription).toContain('frames 5 to 11, filmed at 4000');
      expect(clip.SeriesInstanceUID).not.toBe(report.SeriesInstanceUID);

      run('dcm2pdf', 'report.dcm', 'report.pdf');
      expect(run('pdftotext', 'report.pdf', '-')).toContain('Testfamily, Testgiven');
      const probe = ['-v', 'error', '-count_frames', '-show_streams', '-of', 'json'];
      const [video] = JSON.parse(run('ffprobe', ...probe, 'clip.dcm.1.raw')).streams;
      expect(video).toMatchObject({
        ...{ codec_name: 'h264', pix_fmt: 'yuv420p', width: +clip.Columns, height: +clip.Rows },
        ...{ nb_read_frames: '7', r_frame_rate: `${Math.round(1000 / clip.FrameTime)}/1` },
      });
      expect(video.level).toBeLessThanOrEqual(41);
    },
  );

  it.skipIf(!hasTools).each([
    ['Tëšt-Łøğßő', 'Țêșþ', 'Tëšt-Łøğßő^Țêșþ'],
    ['Δοκιμαστικοπούλου', 'Δοκιμή Παράδειγμα', 'Δοκιμαστικοπούλου^Δοκιμή Παράδειγμα'],
    ['Тестова', 'Ґїє Ђћ', 'Тестова^Ґїє Ђћ'],
    ['Тестопримеровская', 'Образец Проверочновна', 'Тестопримеровская^Образец Проверочновна'],
    ['Těšť'.repeat(9), 'Łő', `${'Těšť'.repeat(9)}^Łő`],
    ['ტესტი', 'ტ'.repeat(20), `ტესტი^${'ტ'.repeat(16)}`],
    ['ტესტი', 'Թեստ', 'ტესტი^Թեստ'],
    ['Te\u0301st', '', 'Tést^'],
    ['A^B=C\\D\nE', 'F', 'A B C D E^F'],
    ['T'.repeat(200), 'G', 'T'.repeat(64)],
  ])('writes the name %j', (familyName, givenName, PatientName) => {
    const filing = { ...withPatient({ familyName, givenName }), site: familyName };
    const file = pdfInstance(filing, null).encode(Buffer.from('%PDF-'));
    expect(inspect('name.dcm', file, '--convert-to-utf8')).toMatchObject({
      errors: [],
      PatientName,
    });
  });

  it.skipIf(!hasTools)('has a validator that can refuse', () => {
    const file = pdfInstance(withPatient({ birthDate: '3.4.1961' }), null).encode(Buffer.of(1));
    expect(inspect('bad.dcm', file).errors).not.toEqual([]);
  });

  it('keeps its UIDs from release to release, and changes them with what a file says', () => {
    const uids = (filing, shows = null) => {
      const { studyUid, uid } = pdfInstance(filing, shows);
      return [studyUid, uid];
    };
    const [study, instance] = uids(FILING);
    // Python: hashlib.sha256(b'["study","2","2026-03-04","N-1"]'), marked as a UUID of version 8.
    expect(study).toBe('2.25.257109311952989747816192198759189139090');
    expect(uids(structuredClone(FILING))).toEqual([study, instance]);
    for (const other of [uids(FILING, 'rejected'), uids(withPatient({ familyName: 'Corrected' }))])
      expect(other).toEqual([study, expect.not.stringContaining(instance)]);
    expect(uids(withPatient({ recordNumber: 'N-2' }))).not.toContain(study);
  });

  it("refuses a record number that it would have to alter, and a speed past the video's level", async () => {
    for (const recordNumber of ['1\\2', '1'.repeat(65)])
      expect(() => pdfInstance(withPatient({ recordNumber }), null)).toThrow('record number');
    expect((await at.token.send('GET', `${path()}/clip.dcm?speed=61`)).body).toMatchObject({
      ...{ statusCode: 400, message: expect.stringContaining('at most 60') },
    });
  });

  it.skipIf(!hasOrthanc)('sends both to Orthanc, once however often it is asked', async () => {
    const [familyName, givenName] = ['Δοκιμαστικοπούλου', 'Δοκιμή Παράδειγμα'];
    await at.change(`/patients/${at.patient.id}`, { familyName, givenName });
    const send = (what) => at.token.post(`${path()}/archive/${what}`);
    const receipts = [await send('report'), await send('clip?end=4')];
    expect([await send('report'), await send('clip?end=4')]).toEqual(receipts);

    const held = async (path) => (await at.orthanc.get(path)).json();
    expect(await held('/statistics')).toMatchObject({
      CountStudies: 1,
      CountSeries: 2,
      CountInstances: 2,
    });
    expect(await held('/studies?expand')).toMatchObject([
      {
        PatientMainDicomTags: { PatientID: 'N-1', PatientName: `${familyName}^${givenName}` },
        MainDicomTags: { StudyInstanceUID: receipts[0].studyInstanceUid },
      },
    ]);
    const { ID } = (await held('/instances?expand')).find(
      ({ MainDicomTags }) => MainDicomTags.SOPInstanceUID === receipts[0].sopInstanceUid,
    );
    expect(await (await at.orthanc.get(`/instances/${ID}/pdf`)).text()).toMatch(/^%PDF/);
    expect((await at.admin.get('/site/audit')).items.slice(0, 2)).toMatchObject([
      { detail: `stored ${receipts[1].sopInstanceUid}`, patientIds: [at.patient.id] },
      { action: 'clip-to-archive.export', detail: 'frames-0-3' },
    ]);
    expect(at.mock.requests).toEqual([]);
  });

  it("sends only to the site's own archive, and says when that refuses", async () => {
    const analysedBy = async (site) => {
      const video = readFileSync(at.phantom.video);
      const { analyses } = await site.upload({ video }, { fps: 4000 });
      return `/analyses/${(await site.finished(analyses[0])).id}`;
    };
    const own = await analysedBy(at.south);
    const { sopInstanceUid } = await at.south.post(`${own}/archive/report`);
    expect(at.mock.requests).toMatchObject([{ uid: sopInstanceUid }]);

    at.mock.answer = (response) => response.writeHead(401).end();
    expect((await at.south.send('POST', `${own}/archive/report`)).body).toEqual({
      ...{ statusCode: 502, message: "The archive refused Rima's password or token." },
    });
    expect((await at.south.get('/site/audit')).items[0].detail).toMatch(/^not confirmed/);

    // A later site of the same name gets no archive by it.
    const west = await addSite(at.admin, 'West');
    await at.server.sql(`UPDATE "Site" SET name = 'South' WHERE name = 'West'`);
    const other = await analysedBy(west);
    expect(await west.get(`${other}/dicom`)).toMatchObject({ hasArchive: false });
    const named = await west.send('POST', `${other}/archive/report`, { url: at.mock.url });
    expect([named.status, at.mock.requests.length]).toEqual([409, 2]);
  });
}
