export { backUp } from './back-up.js';
export { checkBackup, checkStore, type Check } from './check.js';
export { requireBackup, restore } from './restore.js';
