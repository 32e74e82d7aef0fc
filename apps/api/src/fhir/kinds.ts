import type { Kind } from './kind.js';
import { DIAGNOSTIC_REPORT } from './resources/diagnostic-report.js';
import { ENCOUNTER } from './resources/encounter.js';
import { MEDIA } from './resources/media.js';
import { OBSERVATION } from './resources/observation.js';
import { PATIENT } from './resources/patient.js';

export const KINDS: readonly Kind[] = [PATIENT, ENCOUNTER, OBSERVATION, DIAGNOSTIC_REPORT, MEDIA];
