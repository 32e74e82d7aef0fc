export { log } from './log.js';
export { answers, isOutage } from './outage.js';
