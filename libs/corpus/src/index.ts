export { convertCorpus, type Conversion, type Listeners } from './convert.js';
export type { Settings } from './settings.js';
