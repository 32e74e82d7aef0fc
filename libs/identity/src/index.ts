export { readBirthDates } from './birth-dates.js';
export { duplicateKeys, isLikelySame, Register } from './duplicates.js';
export { readPatientList, type ListedPatient, type PatientFile } from './patient-list.js';
export { searchStages, termRanges, type Stage } from './query.js';
export { withoutUmlauts, wordsOf } from './spelling.js';
export { readRecordingList, type ListedRecording } from './recording-list.js';
export { termsOf, type Identity } from './terms.js';
