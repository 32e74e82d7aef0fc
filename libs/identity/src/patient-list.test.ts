import { describe, expect, it } from 'vitest';
import { readPatientList } from './patient-list.js';

const read = (file, options = {}) => readPatientList(Buffer.from(file), options, '2026-06-01');
const births = async (dates, options) => {
  const list = await read(
    ['Surname;DOB', ...dates.map((date) => `Test;${date}`)].join('\n'),
    options,
  );
  return { ...list, dates: list.patients.map(({ patient }) => patient.birthDate) };
};

const PEOPLE = [
  {
    familyName: 'Müller',
    givenName: 'Zoë',
    birthDate: '1980-02-13',
    recordNumber: '007',
    sex: 'female',
  },
  {
    familyName: "O'Neil",
    givenName: '=1+1',
    birthDate: '1975-11-02',
    recordNumber: '08',
    sex: 'male',
  },
];
const CLEAN = `Family name,Given name,Birth date,Record number,Sex
Müller,Zoë,1980-02-13,007,female
O'Neil,=1+1,1975-11-02,08,male
`;

describe('readPatientList', () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      'UTF-16 with tabs': Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le'),
      'decomposed, with old line ends': CLEAN.normalize('NFD').replaceAll('\n', '\r'),
      'a million blank rows': CLEAN + ',,,,\n'.repeat(1e6),
      German: `sep=;\r\nListe vom 01.06.2026;;;;\r\n\r\nPat.-Nr.;Name;Vorname;Geb.-Datum;Geschlecht (m/w/d)\r
="007";Müller;Zoë;13.02.1980;w\r\n;;;;\r\n'08;O'Neil;'=1+1;02.11.1975;m`,
      French: `N° dossier;NOM;Prénom;Né(e) le;Sexe
007;Müller;Zoë;13 févr. 1980;F\n08;O'Neil;=1+1;2 novembre 1975;H`,
      American: `MRN, Patient name, DOB, Gender
007, "Müller, Zoë", 2/13/80, F\n08, "O'Neil, =1+1", 11/2/75, M`,
    }),
  )('reads a file: %s', async (_, file) => {
    const { patients, questions } = await read(file);
    expect(questions).toEqual([]);
    expect(patients.map(({ patient, problem }) => problem ?? patient)).toEqual(PEOPLE);
  });

  it('keeps the spaces and quotation marks within a quoted cell', async () => {
    const { patients } = await read('Surname,First name\n"Test, ""Junior""", "A, B"');
    expect(patients[0].patient).toEqual({ familyName: 'Test, "Junior"', givenName: 'A, B' });
  });

  it('asks for the order of a date that the column leaves open', async () => {
    const column = ['02/03/1980', '04/04/1990'];
    const { questions, dates } = await births(column);
    expect(dates).toEqual([undefined, '1990-04-04']);
    expect(questions).toMatchObject([
      {
        option: 'dateOrder',
        choices: [
          { value: 'day-first', label: '2 March 1980 (day first)' },
          { value: 'month-first', label: '3 February 1980 (month first)' },
        ],
      },
    ]);
    expect((await births(column, { dateOrder: 'month-first' })).dates[0]).toBe('1980-02-03');
  });

  it.each([[['13/01/1980', '01/13/1980']], [['13.01.1980']], [['1980-01-13']]])(
    'takes no order for 02/03/1980 from %j',
    async (others) => {
      const { questions, dates } = await births(['02/03/1980', ...others]);
      expect([dates[0], questions[0].option]).toEqual([undefined, 'dateOrder']);
    },
  );

  it('asks for the century where both are possible', async () => {
    const column = ['13.01.80', '14.01.20'];
    expect((await births(column)).questions).toMatchObject([{ option: 'century' }]);
    expect((await births(column, { century: '2000' })).dates).toEqual(['1980-01-13', '2020-01-14']);
  });

  it('asks for a code page, and shows each reading', async () => {
    const file = Buffer.from('Surname\nDvo\xf8\xe1k', 'latin1');
    const [{ choices }] = (await read(file)).questions;
    expect(choices).toContainEqual({ value: 'windows-1250', label: 'Dvořák (Central European)' });
    const { patients } = await read(file, { codePage: 'windows-1250' });
    expect(patients[0].patient.familyName).toBe('Dvořák');
  });

  it('reads the sound rows of UTF-8 that has a stray byte', async () => {
    const file = Buffer.concat([Buffer.from('Surname\nZoë\nTe'), Buffer.from('\xffst', 'latin1')]);
    expect((await read(file, { codePage: 'utf-8' })).patients).toMatchObject([
      { patient: { familyName: 'Zoë' }, problem: undefined },
      { problem: expect.stringContaining('spoilt') },
    ]);
  });

  it('asks which of two columns is meant', async () => {
    const file = 'ID,MRN,Surname\n1,007,Test';
    expect((await read(file)).questions).toMatchObject([{ option: 'recordNumber' }]);
    expect((await read(file, { recordNumber: 2 })).patients[0].patient.recordNumber).toBe('007');
  });

  it.each([
    [',,1,', 'family name must not be empty'],
    ['Test,30.02.1980,,', 'not a day of the calendar'],
    ['Test,2030-01-01,,', 'in the future'],
    ['Test,29301,,', 'bare number'],
    ['Test,,1.23457E+11,', 'rounded'],
    ['Test,,####,', 'no letter or digit'],
    ['Test,,,2', 'sex "2"'],
    ['Test,,,M\nOther,,,H', 'can be male or female'],
    ['MÃ¼ller,,,', 'spoilt'],
    ['Test,,,,more', 'same columns'],
    [`${'x'.repeat(1e6)},,,`, 'at most 200'],
  ])('names the problem of a row (%#)', async (row, cause) => {
    const { patients } = await read(`Surname,DOB,MRN,Sex\n${row}`);
    expect(patients[0]).toMatchObject({ row: 2, problem: expect.stringContaining(cause) });
  });

  it.each([
    ['is empty', ' \n,,\n'],
    ['no patients', 'Surname,DOB\n'],
    ['no heading row', 'Test,1980-02-13\nOther,1975-11-02'],
    ['Row 2: a quotation mark', 'Surname,DOB\n"Test,1980-02-13'],
    ['the limit is 20000', `Surname\n${'Test\n'.repeat(20_001)}`],
  ])('refuses a file: %s', (cause, file) => expect(read(file)).rejects.toThrow(cause));
});
