import { readFileSync } from 'node:fs';
import ucum from '@lhncbc/ucum-lhc';
import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { CATALOGUE } from '@rima/contracts';
import { beforeAll, expect, it } from 'vitest';
import { quantity } from '../../apps/api/src/fhir/codes.js';
import { SMALL_STUDY } from '../support/people.js';
import { addTake, enrol, storeAnalysis } from '../support/study.js';

const TYPES = ['Patient', 'Encounter', 'Observation', 'DiagnosticReport', 'Media'];

const resourcesOf = ({ entry = [] }) => entry.map(({ resource }) => resource);
const nextOf = ({ link }) => link.find(({ relation }) => relation === 'next')?.url;
const errorsOf = (resource) =>
  validateResource(resource).filter(({ severity }) => severity === 'error');

// Read before any connection is open: on a busy machine, one would time out meanwhile.
const definitions = (name) => readJson(`fhir/r4/${name}.json`);
for (const name of ['types', 'resources'])
  indexStructureDefinitionBundle(definitions(`profiles-${name}`));
const SEARCH_PARAMETERS = resourcesOf(definitions('search-parameters'));
const CODE_SYSTEMS = ['valuesets', 'v2-tables', 'v3-codesystems']
  .map(definitions)
  .flatMap(resourcesOf);

function codingsIn(value) {
  if (typeof value !== 'object') return [];
  return [
    ...(value.system && value.code ? [value] : []),
    ...Object.values(value).flatMap(codingsIn),
  ];
}

export function fhir(at) {
  /** Every answer of these tests, refusals too, goes through the validator. */
  async function ask(path, init = {}, by = at.token) {
    const address = path.startsWith('http') ? path : `${at.server.url}/api/v1/fhir/${path}`;
    const headers = { ...by.headers, cookie: by.cookie ?? '', ...init.headers };
    const response = await fetch(address, { ...init, headers });
    expect(response.headers.get('content-type')).toBe('application/fhir+json; charset=utf-8');
    const body = await response.json();
    for (const resource of [body, ...resourcesOf(body)]) expect(errorsOf(resource)).toEqual([]);
    return { code: response.status, body };
  }
  async function read(path, init?) {
    const { code, body } = await ask(path, init);
    expect(code, JSON.stringify(body.issue)).toBe(200);
    return body;
  }
  const find = async (path) => resourcesOf(await read(path));
  const idsOf = async (path) => (await find(path)).map(({ id }) => id);
  const newPatient = (familyName, more = {}) => at.admin.post('/patients', { familyName, ...more });

  beforeAll(async () => {
    await at.change(`/sessions/${at.session.id}`, {
      diagnoses: ['nodules', 'paralysis-left'],
      ratings: { vhi10: 17, 'grbas.grade': 0, 'visual.closure': 4 },
    });
  });

  it('has a validator that can refuse', () => {
    expect(() => errorsOf({ resourceType: 'Observation', code: { text: 'x' } })).toThrow('status');
  });

  it("offers only FHIR's own search parameters, with their types, and serves each", async () => {
    const { body } = await ask('metadata', {}, {});
    const offered = body.rest[0].resource.filter(({ type }) => TYPES.includes(type));
    expect(offered).toHaveLength(5);
    for (const { type: name, searchParam, searchInclude = [] } of offered) {
      for (const { name: code, type } of searchParam) {
        const known = SEARCH_PARAMETERS.find(
          (entry) => entry.code === code && entry.base.some((b) => [name, 'Resource'].includes(b)),
        );
        expect(known?.type, `${name} ${code}`).toBe(type);
        expect((await read(`${name}?${code}=1777`)).total, `${name} ${code}`).toBe(0);
      }
      for (const include of searchInclude) {
        const { entry } = await read(`${name}?_include=${include}`);
        expect(entry.at(-1).search.mode, include).toBe('include');
      }
    }
  });

  it('gives the patient and the visit', async () => {
    expect(await read(`Patient/${at.patient.id}`)).toMatchObject({
      identifier: [{ system: `urn:uuid:${at.patient.siteId}`, value: 'N-1' }],
      name: [{ family: 'Testfamily', given: ['Testgiven'] }],
      ...{ gender: 'female', birthDate: '1961-07-23', active: true },
    });
    expect(await find('Encounter?patient.identifier=N-1&reason-code=nodules')).toMatchObject([
      {
        ...{ id: at.session.id, status: 'finished', period: { start: '2026-03-04' } },
        reasonCode: [{ text: 'Nodules' }, { text: 'Paralysis or paresis, left' }],
      },
    ]);
  });

  it('gives each value of the analysis, or its reason, and says that no one has reviewed it', async () => {
    const [report, ...observations] = await find(
      `DiagnosticReport?patient=Patient/${at.patient.id}&_include=DiagnosticReport:result`,
    );
    const { parameters } = at.analysis.result;
    expect(report).toMatchObject({ id: at.recording.id, status: 'preliminary' });
    expect(report.meta.security).toMatchObject([{ code: 'HTEST' }]);
    const byCode = new Map(observations.map((found) => [found.code.coding[0].code, found]));
    expect([...byCode.keys()].sort()).toEqual(Object.keys(parameters).sort());
    expect(new Set(observations.map(({ code }) => code.text)).size).toBe(observations.length);
    for (const [id, { value, sd, n, reason }] of Object.entries(parameters)) {
      const { valueQuantity, dataAbsentReason, component = [], note } = byCode.get(id);
      expect([valueQuantity?.value ?? null, dataAbsentReason?.text], id).toEqual([value, reason]);
      expect(component.map((part) => part.valueInteger ?? part.valueQuantity.value)).toEqual(
        [sd, n].filter((given) => given !== undefined),
      );
      expect(note[0].text).toContain('not reviewed');
    }
    expect(observations.some(({ dataAbsentReason }) => dataAbsentReason)).toBe(true);
    const pitch = byCode.get('gaw.f0');
    expect(pitch.valueQuantity).toMatchObject({ value: expect.closeTo(200, -1), code: 'Hz' });
    expect(await read(`Observation/${pitch.id}`)).toEqual(pitch);

    const fetched = async ({ url }) =>
      Buffer.from(await (await fetch(url, { headers: at.token.headers })).arrayBuffer());
    const { content } = await read(pitch.derivedFrom[0].reference);
    expect(content.contentType).toBe('video/mp4');
    expect(await fetched(content)).toHaveLength(content.size);
    expect(String(await fetched(report.presentedForm[0]))).toMatch(/^%PDF/);
    expect((await read(byCode.get('audio.f0').derivedFrom[0].reference)).type).toMatchObject({
      coding: [{ code: 'audio' }],
    });
  });

  it('does not call a recording of the voice alone an endoscopy', async () => {
    const { id, analyses } = await at.admin.upload({ audio: readFileSync(at.phantom.audio) });
    await at.admin.finished(analyses[0]);
    const [report, ...observations] = await find(
      `DiagnosticReport?_id=${id}&code=voice&_include=DiagnosticReport:result`,
    );
    expect(report.code.text).toMatch(/^Acoustic analysis/);
    expect(observations.filter(({ bodySite, valueQuantity }) => bodySite && valueQuantity)).toEqual(
      [],
    );
    const file = String(await at.admin.get(`/analyses/${analyses[0].id}/report.dcm`));
    expect(file).toContain('Acoustic analysis of the voice (research');
  });

  it('gives a snapshot as an image, and a file only once it is stored', async () => {
    const file = (fileName, role?) => ({ fileName, bytes: 1, role });
    const { sessionId, assets } = await at.admin.announce(
      {},
      { video: file('a.mp4'), others: [file('b.PNG', 'snapshot')] },
    );
    const { id } = assets.find(({ role }) => role === 'snapshot');
    await at.admin.ok('PUT', `/assets/${id}/content`, Buffer.of(1));
    expect(await find(`Media?encounter=${sessionId}`)).toMatchObject([
      { id, type: { coding: [{ code: 'image' }] }, content: { contentType: 'image/png' } },
    ]);
  });

  it("gives a session's scores, a score of 0 too", async () => {
    const scores = await find(`Observation?encounter=${at.session.id}&category=exam,survey`);
    expect(scores).toMatchObject([
      { code: { text: 'GRBAS grade' }, valueQuantity: { value: 0 }, status: 'final' },
      { code: { text: 'VHI-10' }, valueQuantity: { value: 17 } },
      { valueCodeableConcept: { text: 'Hourglass' } },
    ]);
    expect(await read(`Observation/${scores[1].id}`)).toEqual(scores[1]);
  });

  it("has a UCUM code for every unit, and no code but HL7's, its own and the larynx", async () => {
    const isUnit = (code) =>
      ucum.UcumLhcUtils.getInstance().validateUnitString(code).status === 'valid';
    expect(isUnit('dBFS')).toBe(false);
    for (const { id, unit } of CATALOGUE.filter(({ id }) => !id.startsWith('openhsv.')))
      expect(isUnit(quantity(1, unit).code), id).toBe(true);

    const systems = [...CODE_SYSTEMS, ...(await find('CodeSystem'))].filter(
      ({ concept }) => concept,
    );
    const holds = ({ code, concept = [] }, wanted) =>
      code === wanted || concept.some((inner) => holds(inner, wanted));
    const used = codingsIn(await Promise.all(TYPES.map((type) => read(`${type}?_count=500`))));
    const foreign = used.filter(({ system, code }) =>
      system === 'http://unitsofmeasure.org'
        ? !isUnit(code)
        : !systems.some((known) => known.url === system && holds(known, code)),
    );
    expect(new Set(foreign.map(({ system, code }) => `${system} ${code}`))).toEqual(
      new Set(['http://snomed.info/sct 4596009']),
    );
  });

  it('follows a result through review, rejection and correction, under one id', async () => {
    const study = await at.admin.post('/studies', SMALL_STUDY);
    const session = await (await enrol(at.admin, study)).session(0);
    const given = { quality: 'review', versionId: study.currentAnalysisVersion.id };
    const take = await addTake(at.server, at.admin, session, { 'gaw.f0': 180 }, given);
    const state = async () => {
      const [observation, ...others] = await find(`Observation?encounter=${session.id}`);
      const report = await read(`DiagnosticReport/${take.recordingId}`);
      const { id, status, valueQuantity, dataAbsentReason, note } = observation;
      expect(others).toEqual([]);
      expect(report).toMatchObject({ status, result: [{ reference: `Observation/${id}` }] });
      expect(report.conclusion).toContain(note[0].text);
      expect(await idsOf(`Observation?encounter=${session.id}&status=${status}`)).toEqual([id]);
      return [id, status, valueQuantity?.value ?? dataAbsentReason.coding[0].code, note[0].text];
    };
    const review = (verdict) =>
      at.admin.post(`/studies/${study.id}/analyses/${take.analysisId}/review`, verdict);
    const saying = (words) => expect.stringContaining(words);

    const [id, ...first] = await state();
    expect(first).toEqual(['preliminary', 180, saying('Needs review')]);
    await review({ accepted: true, version: 0 });
    expect(await state()).toEqual([id, 'final', 180, saying('accepted')]);
    await review({ accepted: false, reason: 'Test', version: 1 });
    expect(await state()).toEqual([id, 'entered-in-error', 'error', saying('rejected')]);
    await storeAnalysis(at.server, take.recordingId, { 'gaw.f0': 190 }, { quality: 'unusable' });
    expect(await state()).toEqual([id, 'cancelled', 'error', saying('unusable')]);
    await storeAnalysis(at.server, take.recordingId, { 'gaw.f0': 195 });
    expect(await state()).toEqual([id, 'preliminary', 195, saying('not reviewed')]);
  });

  it('finds names whatever their case and accents, and takes no sign for a pattern', async () => {
    const names = ['Test-Müller', 'Δοκιμής', 'Тестова', 'Test, 100%'];
    const [müller, greek, russian, odd] = await Promise.all(
      names.map(async (name) => (await newPatient(name, { recordNumber: `A|${name}` })).id),
    );
    for (const [name, value, ids] of [
      ['family', 'mull', [müller]],
      ['name', 'ΔΟΚΙΜΗΣ', [greek]],
      ['name', 'тест', [russian]],
      ['given', 'тест', []],
      ['family', 'ller', []],
      ['family:contains', 'ller', [müller]],
      ['family:exact', 'test-müller', []],
      ['family:exact', 'Test-Müller'.normalize('NFD'), [müller]],
      ['family', 'Test\\, 100%', [odd]],
      ['family', '%', []],
      ['family', "'", []],
      ['identifier', `urn:uuid:${at.patient.siteId}|A\\|Тестова`, [russian]],
      ['identifier', 'urn:other|N-1', []],
    ]) {
      const body = new URLSearchParams({ [name]: value });
      const found = resourcesOf(await read('Patient/_search', { method: 'POST', body }));
      expect(
        found.map(({ id }) => id),
        `${name}=${value}`,
      ).toEqual(ids);
    }
  });

  it('compares dates as the spans that they stand for', async () => {
    const { id } = await newPatient('Dates');
    const days = ['2023-12-31', '2024-01-01', '2024-02-29', '2024-03-01'];
    for (const date of days) await at.admin.post(`/patients/${id}/sessions`, { date });
    for (const [dates, wanted] of Object.entries({
      '2024': [1, 2, 3],
      '2024-02': [2],
      'ne2024-02': [0, 1, 3],
      'gt2024-02': [3],
      'ge2024-02-29': [2, 3],
      lt2024: [0],
      'le2024-01-01': [0, 1],
      'sa2024-01-01': [2, 3],
      'eb2024-01-01': [0],
      '2023,2024-03': [0, 3],
      'ge2024-01-01T00:00:00+01:00&date=le2024-02-29T23:59:59-08:00': [1, 2],
    })) {
      const found = await find(`Encounter?patient=${id}&_sort=date&date=${dates}`);
      expect(
        found.map(({ period }) => days.indexOf(period.start)),
        dates,
      ).toEqual(wanted);
    }
    const { issued } = await read(`DiagnosticReport/${at.recording.id}`);
    const eastern = new Date(Date.parse(issued) + 7_200_000).toISOString().replace('Z', '%2B02:00');
    const since = (prefix) =>
      idsOf(`DiagnosticReport?_id=${at.recording.id}&issued=${prefix}${eastern}`);
    expect([await since('eq'), await since('gt')]).toEqual([[at.recording.id], []]);
  });

  it.each(['Observation?_sort=-date', 'Observation?_sort=_id', 'Patient?_sort=-family'])(
    'pages through %s with each resource once',
    async (search) => {
      const whole = await idsOf(`${search}&_count=500`);
      const size = Math.ceil(whole.length / 4.5);
      const paged = [];
      for (let next = `${search}&_count=${size}`; next;) {
        const page = await read(next);
        expect(page.total).toBe(whole.length);
        paged.push(...resourcesOf(page).map(({ id }) => id));
        next = nextOf(page);
      }
      expect(whole.length).toBeGreaterThan(size);
      expect(paged).toEqual(whole);
      expect(await read(`${search}&_summary=count`)).toMatchObject({ total: whole.length });
    },
  );

  it('keeps names out of the next link, and its place when a patient is added', async () => {
    for (const name of ['Paged b', 'Paged c']) await newPatient(name);
    const body = new URLSearchParams({ family: 'Paged', _sort: 'family', _count: '1' });
    const next = nextOf(await read('Patient/_search', { method: 'POST', body }));
    expect(next + Buffer.from(next.split('=')[1], 'base64url')).not.toMatch(/paged/i);
    await newPatient('Paged a');
    expect(await find(next)).toMatchObject([{ name: [{ family: 'Paged c' }] }]);
    expect((await ask(next, {}, at.south)).code).toBe(400);
  });

  it("links a merged record, and finds the patient's visits by its number", async () => {
    const kept = await newPatient('Kept', { recordNumber: 'K' });
    const merged = await newPatient('Merged', { recordNumber: 'M' });
    const session = await at.admin.post(`/patients/${merged.id}/sessions`, { date: '2025-01-01' });
    await at.admin.post(`/patients/${kept.id}/merge`, { duplicateId: merged.id });
    expect(await read(`Patient/${merged.id}`)).toMatchObject({
      active: false,
      link: [{ type: 'replaced-by', other: { reference: `Patient/${kept.id}` } }],
    });
    expect(await idsOf('Encounter?subject:identifier=M')).toEqual([session.id]);
  });

  it("shows another site nothing, and audits a search's patients but not its words", async () => {
    for (const type of TYPES) expect((await ask(type, {}, at.south)).body.total).toBe(0);
    await read('Observation?patient.identifier=N-1&code=gaw.f0');
    expect((await at.admin.get('/site/audit')).items[0]).toMatchObject({
      ...{ action: 'fhir-observation.search', patientIds: [at.patient.id], detail: '' },
    });
  });

  it.each([
    ['Observation?patient=', {}, 400, 'empty value'],
    ['Observation?patinet=1', {}, 400, 'by patinet'],
    ['Observation?constructor=1', {}, 400, 'by constructor'],
    ['Observation?code:not=gaw.f0', {}, 400, 'not by code:not'],
    ['Observation?date=2025-02-29', {}, 400, 'must be a date'],
    ['Observation?date=4.3.2026', {}, 400, 'must be a date'],
    ['Patient?name=%00', {}, 400, 'not text'],
    ['Patient?_count=-1', {}, 400, '_count'],
    ['Patient?_sort=gender', {}, 400, '_sort must be one of'],
    ['Patient?_page=1', {}, 400, 'Start the search again'],
    [`Patient?_id=${'1,'.repeat(100)}1`, {}, 400, 'at most 100'],
    ['Patient', { headers: { authorization: '' } }, 401, 'Sign in'],
    ['Patient/1', {}, 404, 'no such Patient'],
    ['Observation/1', {}, 404, ''],
    ['Condition', {}, 404, ''],
    ['Patient', { method: 'POST', body: '{}' }, 405, 'reading and searching'],
    ['Patient?_format=xml', {}, 406, 'JSON only'],
    ['Patient/_search', { method: 'POST', body: 'name=Test' }, 415, 'urlencoded'],
  ])('refuses %s %j with an OperationOutcome', async (path, init, code, cause) => {
    expect(await ask(path, init)).toMatchObject({
      code,
      body: { issue: [{ severity: 'error', details: { text: expect.stringContaining(cause) } }] },
    });
  });

  it('drops an unknown parameter only if asked to, and shows it', async () => {
    const headers = { prefer: 'handling=lenient' };
    const { link } = await read('Patient?identifier=N-1&telecom=1', { headers });
    expect(link).toEqual([
      { relation: 'self', url: `${at.server.url}/api/v1/fhir/Patient?identifier=N-1` },
    ]);
  });
}
