export * from './account.js';
export * from './agent.js';
export * from './analysis.js';
export * from './audit.js';
export * from './bytes.js';
export * from './clip.js';
export * from './course.js';
export * from './dicom.js';
export * from './enrolment.js';
export {
  dateSchema,
  errorSchema,
  idSchema,
  versionedSchema,
  type List,
  type Versioned,
} from './fields.js';
export * from './imported.js';
export * from './intervention.js';
export * from './model.js';
export * from './operations.js';
export * from './patient-import.js';
export * from './patient.js';
export * from './people.js';
export * from './recording-import.js';
export * from './recording.js';
export * from './session.js';
export * from './study-results.js';
export * from './study-work.js';
export * from './study.js';
export * from './upload.js';
export * from './worklist.js';
export * from './exercise.js';
