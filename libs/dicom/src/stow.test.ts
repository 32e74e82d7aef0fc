import { afterAll, describe, expect, it } from 'vitest';
import { receiptFor, startMockArchive } from '../../../test/support/archive.js';
import { ArchiveError, storeInArchive } from './stow.js';

const archive = await startMockArchive();
afterAll(archive.stop);

const UID = '2.25.1';
const FAILURE = {
  '00081198': { vr: 'SQ', Value: [{ '00081197': { vr: 'US', Value: [0xc122] } }] },
};

function send(status: number, body: unknown, headers = {}) {
  archive.answer = (response) =>
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  return storeInArchive({ url: archive.url, authorization: 'Bearer test' }, UID, Buffer.from(UID));
}

describe('storeInArchive', () => {
  it.each([
    [200, receiptFor(UID)],
    [200, [receiptFor(UID)]],
    [202, { ...receiptFor(UID), '00081198': { vr: 'SQ' } }],
  ])('takes %i with the UID for stored', async (status, body) => {
    await send(status, body);
    expect(archive.requests.at(-1)).toMatchObject({
      path: '/dicom-web/studies',
      uid: UID,
      headers: { authorization: 'Bearer test' },
    });
  });

  it.each([
    ['a sign-in page', 200, '<html>Sign in</html>', 'did not confirm'],
    ["another file's receipt", 200, receiptFor('2.25.2'), 'did not confirm'],
    ['an endless answer', 200, ' '.repeat(2e6), 'did not confirm'],
    ['a failure under 202', 202, FAILURE, 'failure reason C122'],
    ['a conflict', 409, FAILURE, 'failure reason C122'],
    ['a wrong password', 401, '', 'password or token'],
    ['a wrong path', 404, '', 'takes no DICOMweb files'],
    ['a fault', 500, receiptFor(UID), 'HTTP status 500'],
  ])('does not take %s for stored', async (_, status, body, cause) => {
    const error = await send(status, body).catch((error) => error);
    expect(error).toBeInstanceOf(ArchiveError);
    expect(error.message).toContain(cause);
  });

  it('follows no redirect', async () => {
    const before = archive.requests.length;
    await expect(send(307, '', { location: `${archive.url}/other` })).rejects.toThrow('not follow');
    expect(archive.requests).toHaveLength(before + 1);
  });

  it('gives up on an archive that stalls or hangs up', async () => {
    const store = (waitSeconds) => storeInArchive({ ...archive, waitSeconds }, UID, Buffer.of());
    archive.answer = (response) => response.write('{');
    await expect(store(0.2)).rejects.toThrow('within 0.2 seconds');
    archive.answer = (response) => response.destroy();
    await expect(store(60)).rejects.toThrow('did not answer (');
  });
});
