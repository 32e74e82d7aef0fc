export type { Connection, FoundPatients, Outcome, ServerLink } from './courier-types.js';
export { Courier } from './courier.js';
export { Spool, type Space } from './spool.js';
export type { Draft } from './staging.js';
export type { Take, TakeDetails, TakeFile } from './take.js';
export { readJson, writeJson } from './disk.js';
export { isRunning } from './staging.js';
