import { takeHead } from '@rima/contracts';
import { exerciseOf, singer, wavOf } from '../../libs/exercise/src/singer.fixture.js';

export const ONE_NOTE = exerciseOf([0, 0.6, 57]);

/** The file that the exercises page would send for this WAV. */
export const takeFile = (wav: Buffer, description = {}) =>
  Buffer.concat([
    takeHead({ version: 1, exercise: ONE_NOTE, ...description }, wav.length),
    wav.subarray(12),
  ]);

/** That note, sung so many cents sharp. */
export const shortTake = (cents = 0) =>
  takeFile(wavOf(singer([{ start: 0.1, end: 0.7, pitch: 57 + cents / 100 }], 0.8)));
