export { bandAperiodicity } from './aperiodicity.js';
export { bandCount, fromBands, toBands } from './bands.js';
export { spectralEnvelope } from './envelope.js';
export { trackF0, type F0Options } from './f0/track.js';
export { FRAME_SECONDS, type Framing } from './frames.js';
export { fromMelCepstra, melAlpha, melCepstralDistortion, toMelCepstra } from './mel-cepstrum.js';
export { synthesizeSpectra, type Spectra } from './synthesis.js';
export { analyze, synthesize, type AnalysisOptions, type Features } from './vocoder.js';
