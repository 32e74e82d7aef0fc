export type { ArchiveSettings } from './archives.js';
export { loadSecrets } from './secrets.js';
export { readSettings } from './settings.js';
export type { RunSettings, S3Settings, Settings } from './settings.js';
