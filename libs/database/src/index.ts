export { prepareApiRole } from './api-role.js';
export { SERVER_TRAIL, verifyAudit, type Anchor, type TrailReport } from './audit-chain.js';
export { Database, type Transaction } from './client.js';
export { Prisma } from './generated/client.js';
export type {
  Agent,
  ApiToken,
  Asset,
  Intervention,
  Job,
  Model,
  Patient,
  Recording,
  Session,
  Take,
  Timepoint,
} from './generated/client.js';
export {
  descendsFrom,
  loadDump,
  requireRoomForDump,
  withBackupLock,
  withSnapshot,
  type Snapshot,
} from './dump.js';
export { migrate, requireCurrent } from './migrate.js';
export { withInventory, type StoredObject } from './objects.js';
