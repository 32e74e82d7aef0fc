export { duplicateKeys, isLikelySame, Register } from './duplicates.js';
export { readPatientList, type ListedPatient, type PatientFile } from './patient-list.js';
export { searchStages, termRanges, type Stage } from './query.js';
export { withoutUmlauts, wordsOf } from './spelling.js';
export { termsOf, type Identity } from './terms.js';
