export { requireAnalysed, sha256Of } from './analysed-files.js';
export { exportResult, type ExportOptions } from './export.js';
export { readAudioCopy } from './openhsv/arrays.js';
export { momentOf, readMeta, type Meta } from './openhsv/meta.js';
export { parametersOfArea, readParameterTable } from './openhsv/parameters.js';
export { convertSegmentation } from './openhsv/segmentation.js';
