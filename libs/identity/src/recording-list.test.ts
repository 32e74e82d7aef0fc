import { InputError } from '@rima/contracts';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readRecordingList } from './index.js';

const read = (text, options = {}) => readRecordingList(Buffer.from(text), options, '2026-06-01');

it('reads a German list under a title', async () => {
  const { rows } = await read(
    'Aufnahmen 2019\r\n\r\nDatei;Name;Vorname;Geburtsdatum;Untersuchungsdatum;Bildrate;Task\r\n' +
      'a.avi;Müller;Test;13.02.1980;24.01.2019;4.000;Pitch glide\r\n',
  );
  const patient = { familyName: 'Müller', givenName: 'Test', birthDate: '1980-02-13' };
  expect(rows).toMatchObject([
    {
      row: 4,
      file: 'a.avi',
      patient,
      date: '2019-01-24',
      fps: 4000,
      task: 'glide',
      problem: undefined,
    },
  ]);
});

it.each([
  ['Patient', { familyName: '007', recordNumber: undefined }],
  ['Patient ID', { familyName: '007', recordNumber: '007' }],
])('takes "%s" for a pseudonym', async (heading, patient) => {
  expect((await read(`File,${heading},Date\na,007,2020-01-02\n`)).rows).toMatchObject([
    { patient },
  ]);
});

it('asks about a date that has two readings', async () => {
  const text = 'File,Patient,Date\na,P,02/03/2020\n';
  expect((await read(text)).questions).toMatchObject([
    { option: 'dateOrder', text: expect.stringMatching(/^Which date/) },
  ]);
  expect((await read(text, { dateOrder: 'month-first' })).rows[0].date).toBe('2020-02-03');
});

it("names each row's fault, and a missing column", async () => {
  const { rows } = await read(
    'File,Patient,Born,Date,fps\na,P,,,\nb,P,2020-01-02,1980-01-02,\nc,P,,2020-01-02,fast\n,P,,2020-01-02,\ne,P,,2030-01-02,\n',
  );
  const faults = [/no date/, /before the birth/, /"fast"/, /no file/, /future/];
  expect(rows.map(({ problem }) => problem)).toEqual(
    faults.map((fault) => expect.stringMatching(fault)),
  );
  await expect(read('File,Patient\na,P\n')).rejects.toThrow(/no date column/);
});

it.each([
  ['4,000 fps', 4000],
  ['4.000,0', 4000],
  ["10'000", 10_000],
  ['100 000', 100_000],
  ['1666,667', 1666.667],
  ['4.000E+03', 4000],
  ['４０００', 4000],
  ['666.667', /could be 666667 or 666.667/],
  ['#N/A', /not a number/],
])('reads the rate %s as %s', async (text, wanted) => {
  const [{ fps, problem }] = (await read(`File;Patient;Date;fps\na;P;2020-01-02;${text}\n`)).rows;
  if (wanted instanceof RegExp)
    expect([fps, problem]).toEqual([undefined, expect.stringMatching(wanted)]);
  else expect([fps, problem]).toEqual([wanted, undefined]);
});

it("joins several comments, and takes no formula's error for a patient", async () => {
  const { rows } = await read(
    'File,Patient,Date,Comment,Remarks\na,P,2020-01-02,one,two\nb,#BEZUG!,2020-01-02,,two\n',
  );
  expect(rows).toMatchObject([
    { comment: 'one; two', problem: undefined },
    { comment: 'two', problem: expect.stringMatching(/error "#BEZUG!"/) },
  ]);
});

it('gives rows or a clear error for any altered list', async () => {
  const whole = 'File,Name,Born,Date,fps\n"a b.avi","Test, A",1980-02-13,2020-01-24,4000\n';
  await fc.assert(
    fc.asyncProperty(
      fc.nat(whole.length),
      fc.nat(9),
      fc.string({ maxLength: 4 }),
      async (place, cut, text) => {
        await read(whole.slice(0, place) + text + whole.slice(place + cut)).then(
          ({ rows }) =>
            rows.forEach((row) => expect(row.problem ?? (row.file && row.date)).toBeTruthy()),
          (error) => expect(error).toBeInstanceOf(InputError),
        );
      },
    ),
    { seed: 8, numRuns: 300 },
  );
});
