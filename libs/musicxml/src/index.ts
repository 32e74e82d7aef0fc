export { readMusicXml } from './read.js';
export type { Bar, Part, Sheet, SheetNote, Tempo } from './sheet.js';
