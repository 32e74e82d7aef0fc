/** In these conditions, :user, :site and :study are the request's, or null. */
const SITE = '"siteId" = :site';
const STUDY = '"studyId" = :study';
const OWN = '"userId" = :user';
const NO_USER = ':user IS NULL';
const OPERATOR = ':user IN (SELECT id FROM "User" WHERE operator)';
const JOINED = `IN (SELECT "studyId" FROM "StudySite" WHERE ${SITE})`;
const any = (...conditions) => conditions.join(' OR ');
const all = (names, rule) => Object.fromEntries(names.split(' ').map((name) => [name, rule]));

/** Each table: the rows that the API's role may change, and those that it may also read. */
export const TABLES = {
  ...all('Patient PatientTerm Intervention Session Recording Asset Job Enrolment Visit', [SITE]),
  ...all('Model WorklistEntry ExerciseTake', [SITE]),
  ...all('Analysis Measurement', ['false', SITE]),
  Agent: [any(NO_USER, SITE)],
  Take: [SITE],
  Review: [STUDY, `"analysisId" IN (SELECT id FROM "Analysis" WHERE ${SITE})`],
  BlindRating: [STUDY, `"recordingId" IN (SELECT id FROM "Recording" WHERE ${SITE})`],
  LockedRecord: [STUDY],
  ...all('Arm Timepoint', [STUDY, `"studyId" ${JOINED}`]),
  StudySite: [any(SITE, STUDY)],
  Study: ['id = :study', any(NO_USER, `id ${JOINED}`)],
  Membership: [any(NO_USER, SITE), OWN],
  StudyMember: [any(NO_USER, STUDY), OWN],
  Invitation: [any(NO_USER, OPERATOR, SITE, STUDY)],
  ApiToken: [any(NO_USER, OWN, SITE, STUDY)],
  ...all('Login Account', [any(NO_USER, OWN)]),
  // No admin is among the scopes that are tried.
  PasswordReset: [any(NO_USER, OPERATOR)],
  ...all('Verification SignInAttempt ErasedObject', [NO_USER]),
  User: [NO_USER, 'true'],
  Site: [any(NO_USER, OPERATOR), 'true'],
  ...all('AnalysisVersion Worker', ['false', 'true']),
  AuditEntry: [
    'false',
    any(
      'trail IN (:site, :study)',
      `${OPERATOR} AND trail = '00000000-0000-0000-0000-000000000000'`,
    ),
  ],
  ...all('AuditHead _Migration', ['false']),
};

const ENROLMENTS = `SELECT id FROM "Enrolment" WHERE ${STUDY}`;
const RECORDINGS = `SELECT id FROM "Recording" WHERE "sessionId" IN (SELECT "sessionId" FROM "Visit" WHERE ${STUDY})`;
const ANALYSES = `SELECT id FROM "Job" WHERE "recordingId" IN (${RECORDINGS})`;

/** Each view: a column, and the values that it has. */
export const VIEWS = {
  StudyParticipant: ['id', ENROLMENTS],
  StudyVisit: ['sessionId', `SELECT "sessionId" FROM "Visit" WHERE ${STUDY}`],
  StudyTake: ['id', RECORDINGS],
  StudyAnalysis: ['id', ANALYSES],
  StudyMeasurement: ['analysisId', ANALYSES],
};

/** The API's role cannot even look into these. */
export const CLOSED_SCHEMAS = ['bullmq'];
