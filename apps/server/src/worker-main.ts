// The program of a worker that the server has started.
import type { RunSettings } from '@rima/settings';
import { receiveOrders } from './child.js';
import { runWorker } from './work.js';

const GIVE_UP_MS = 5000;

const settings = await receiveOrders<RunSettings>(() => {
  process.emit('SIGINT', 'SIGINT');
  // If the server was killed, the database is going too, and the job cannot be handed back.
  setTimeout(() => process.exit(1), GIVE_UP_MS).unref();
});
await runWorker(settings);
process.exit(0);
