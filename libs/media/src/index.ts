export { toCsv, type Cell } from '@rima/tables/text';
export { readAudio, writeWav, type Audio, type AudioFile } from './audio.js';
export { requireFile } from './container.js';

export { findFfmpeg, runFfmpeg, startFfmpeg, type FfmpegRun } from './ffmpeg.js';
export { encodeClip, encodeVideo } from './encode.js';
export { readFrames } from './frames.js';
export { heatMap } from './heat-map.js';
export { writeJpegs } from './jpegs.js';
export { encodePng, readPicture, svgToPng, writePng, type Raster } from './pictures.js';
export { loadSharp } from './pictures.js';
export { probeIfVideo, probeVideo, type VideoInfo } from './probe.js';
export { release } from './release.js';
export { readSidecar, type Sidecar } from './sidecar.js';
export { readWaveform, type WaveformFile } from './waveform.js';
