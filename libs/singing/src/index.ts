export { predictAcoustic } from './acoustic/predict.js';
export { postprocessAcoustic, type PostprocessOptions } from './acoustic/postprocess.js';
export type { Streams } from './acoustic/streams.js';
export { readFeatureFiles, writeFeatureFiles } from './feature-files.js';
export { formatLabels, monoLabels, parseLabels, type Label } from './labels.js';
export {
  countPhrases,
  phraseFeatures,
  phraseList,
  phraseWaveform,
  type PhraseFeatures,
  type PhraseOptions,
} from './phrases.js';
export { melodyToSong, musicXmlToLabels, type Song, type SongOptions } from './score/song.js';
export { choosePart, sheetToMelody, type Melody, type MelodyNote } from './score/melody.js';
export { singMelody, singSong, type Singing, type SingOptions } from './sing.js';
export { postprocessDuration, type Durations } from './timing/fit.js';
export { placeOnBeat } from './timing/on-beat.js';
export { predictDuration, predictTimelag, predictTiming } from './timing/predict.js';
export { loadVoice, type Voice } from './voice/voice.js';
export { postprocessWaveform, type OutputOptions } from './waveform/clean-up.js';
export { encodeWav } from '@rima/media';
export { predictWaveform, type VocoderOptions } from './waveform/vocode.js';
