import { expect, it } from 'vitest';
import { readSettings } from './settings.js';

const URL = 'https://pacs.example.org/dicom-web';
const read = (environment) => readSettings({}, environment).archives;

it('reads one archive for each ending', () => {
  expect(read({ RIMA_ARCHIVE_URL: '' })).toEqual([]);
  expect(
    read({
      RIMA_ARCHIVE_URL: 'https://Aladdin:open%20sesame@pacs.example.org/dicom-web/',
      ...{ RIMA_ARCHIVE_URL_2: `${URL}/studies`, RIMA_ARCHIVE_TOKEN_2: 'abc' },
      RIMA_ARCHIVE_SITE_2: 'South',
    }),
  ).toEqual([
    // The example of RFC 7617.
    { url: URL, authorization: 'Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==' },
    { url: URL, authorization: 'Bearer abc', site: 'South' },
  ]);
});

it.each([
  [{ RIMA_ARCHIVE_URL: 'pacs.example.org' }, 'RIMA_ARCHIVE_URL must be a URL'],
  [{ RIMA_ARCHIVE_TOKEN: 'abc' }, 'RIMA_ARCHIVE_URL must be a URL'],
  [{ RIMA_ARCHIVE_URL_2: URL }, 'Set RIMA_ARCHIVE_SITE_2'],
  [{ RIMA_ARCHIVE_URL: URL, RIMA_ARCHIVE_TOKEN: 'Bearer abc' }, 'the token alone'],
])('refuses %o', (environment, cause) => {
  expect(() => read(environment)).toThrow(cause);
});
