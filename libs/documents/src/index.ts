export { clipSize, drawClip } from './clip.js';
export { drawReport } from './report/report.js';
export type { ReportSubject } from './report/subject.js';
export type { AnalysisFiles } from './stored.js';
