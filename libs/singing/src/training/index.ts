export { evaluateVoice, type Evaluation } from './evaluate.js';
export { prepareCorpus } from './prepare.js';
