import { join } from 'node:path';
import { Courier, Spool } from '@rima/spool';
import { ACCOUNT, Client } from '../support/client.js';
import { freePorts, scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { startSwift } from '../support/swift.js';
import { startWire } from '../support/wire.js';

/** Runs `use` with a server that has no worker and a paired spool, with a wire before each service. */
export async function withClinic(store: 'folder' | 'S3', use) {
  const folder = scratchFolder();
  const [port] = await freePorts(1);
  const settings = { RIMA_PORT: String(port), RIMA_WORKERS: '0' };
  const data = join(folder.path, 'data');
  const wires = [await startWire(port)];
  const clinic = {
    data,
    wires,
    start: async () => (clinic.server = await startServer(data, settings)),
  };
  let swift;
  try {
    if (store === 'S3') {
      swift = await startSwift(folder.path);
      wires.push(await startWire(Number(new URL(swift.settings.RIMA_S3_URL).port)));
      Object.assign(settings, swift.settings, { RIMA_S3_URL: `${wires[1].url}/rima` });
    }
    clinic.admin = new Client((await clinic.start()).url);
    await clinic.admin.post('/setup', ACCOUNT);
    const { code } = await clinic.admin.post('/site/agents', { name: 'Room 1' });
    clinic.spool = await Spool.open(join(folder.path, 'spool'));
    await (await Courier.open(clinic.spool)).pair(wires[0].url, code);
    return await use(clinic);
  } finally {
    await clinic.server?.stop();
    await swift?.stop();
    for (const wire of wires) wire.stop();
    folder.remove();
  }
}
