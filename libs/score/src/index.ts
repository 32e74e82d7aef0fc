export { readJson, readScriptText } from './files/text.js';
export { readScore } from './files/read-score.js';
export { writeSvp } from './files/svp.js';
export { melodyOf, type Melody, type MelodyNote } from './melody.js';
export {
  MAX_SCORE_BYTES,
  newProject,
  projectOf,
  QUARTER,
  transposed,
  type ProjectData,
} from './project.js';
export { answersFrom } from './script/answers.js';
export { MAX_SCRIPT_BYTES, runScript, type ScriptOptions } from './script/run.js';
export type { ScriptResult } from './script/protocol.js';
