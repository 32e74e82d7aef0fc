import { destination, pino, stdTimeFunctions } from 'pino';
import { describeError } from './describe-error.js';

/** A line of JSON for each event, on standard error. Give it ids and fixed words, and errors as `error`. */
export const log = pino(
  {
    level: 'warn',
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
    serializers: { error: describeError },
  },
  destination({ fd: 2, sync: true }),
);
