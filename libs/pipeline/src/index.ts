export type { Analysis } from './analysis.js';
export { analyzeRecording, type AnalyzeOptions } from './analyze.js';
export {
  evaluate,
  type EvaluateOptions,
  type Evaluation,
  type Group,
} from './evaluation/evaluate.js';
export { writeMasks } from './mask-files.js';
export {
  measureAudioFile,
  measureWaveformFile,
  type AudioFileOptions,
  type WaveformFileOptions,
} from './measure-files.js';
export { writePaintedFrames } from './output/painted-frames.js';
export { writeFilm, writeViewerFiles, writeVoiceFiles } from './output/viewer-files.js';
export { preloadOutput, prepareOutput, writeAnalysis } from './output/write-analysis.js';
export { probeFile } from './probe-file.js';
export type { OnProgress, Progress } from './progress.js';
export type { SegmentOptions } from './selection.js';
export { readSegmentation, SEGMENTATION_FILES, writeSegmentation } from './stored-segmentation.js';
export { describeVersion } from './version.js';
