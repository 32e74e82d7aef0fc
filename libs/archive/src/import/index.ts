export { findListed } from './listed.js';
export { findOpenhsv } from './openhsv.js';
export type { Archive, FindOptions } from './archive.js';
export { importArchive, type ImportSettings } from './run.js';
export { STATUSES, type Line } from './report.js';
