export { pdfInstance, videoInstance, type Instance } from './instances.js';
export { patientIdOf, type Filing } from './filing.js';
export { ArchiveError, storeInArchive } from './stow.js';
