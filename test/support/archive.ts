import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { freePorts, isListening, launch } from './processes.js';

/** Debian: orthanc orthanc-dicomweb. */
const [ORTHANC, PLUGIN] = ['/usr/sbin/Orthanc', '/usr/share/orthanc/plugins/libOrthancDicomWeb.so'];
export const hasOrthanc = existsSync(ORTHANC) && existsSync(PLUGIN);

/** A real archive, which wants a password. */
export async function startOrthanc(folder: string) {
  const [port] = await freePorts(1);
  const password = 'p@ss wörd';
  const storage = join(folder, 'orthanc');
  writeFileSync(
    `${storage}.json`,
    JSON.stringify({
      ...{ HttpPort: port, DicomServerEnabled: false, RemoteAccessAllowed: false },
      ...{ StorageDirectory: storage, IndexDirectory: storage, DefaultEncoding: 'Utf8' },
      ...{ AuthenticationEnabled: true, RegisteredUsers: { rima: password } },
      ...{ Plugins: [PLUGIN], DicomWeb: { Enable: true, Root: '/dicom-web/' } },
    }),
  );
  const orthanc = launch(ORTHANC, [`${storage}.json`]);
  await orthanc.reaches(() => isListening(port));
  const headers = { authorization: `Basic ${Buffer.from(`rima:${password}`).toString('base64')}` };
  return {
    url: `http://rima:${encodeURIComponent(password)}@127.0.0.1:${port}/dicom-web/`,
    get: (path: string) => fetch(`http://127.0.0.1:${port}${path}`, { headers }),
    stop: () => orthanc.stop('SIGKILL'),
  };
}

export const receiptFor = (uid: string) => ({
  '00081199': { vr: 'SQ', Value: [{ '00081155': { vr: 'UI', Value: [uid] } }] },
});

/** Confirms each file, unless `answer` is replaced. */
export async function startMockArchive() {
  const server = createServer(async (request, response) => {
    // The first UID of a file is its own.
    const [uid] = /2\.25\.\d+/.exec((await buffer(request)).toString('latin1')) ?? [];
    archive.requests.push({ path: request.url, headers: request.headers, uid });
    archive.answer(response, uid);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const archive = {
    url: `http://127.0.0.1:${server.address().port}/dicom-web`,
    requests: [],
    answer: (response, uid) => response.end(JSON.stringify(receiptFor(uid))),
    stop: () => server.close().closeAllConnections(),
  };
  return archive;
}
