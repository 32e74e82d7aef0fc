import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Film, View } from '@rima/contracts';
import { readAudio, writeJpegs } from '@rima/media';
import type { Analysis } from '../analysis.js';
import { allCycles, meanCycle } from '../view/cycles.js';
import { doubtfulFrames } from '../view/doubt.js';
import { writeFolds } from '../view/folds.js';
import { decimalsFor, listed } from '../view/numbers.js';
import { FRAMES_PER_OUTLINE_FILE, writeOutlines } from '../view/outline-files.js';
import { writeSound } from '../view/sound.js';
import { areaSpectra } from '../view/spectra.js';
import { writeVoice } from './voice-file.js';

/** Writes the pictures that a page plays, which depend only on the video and the range of frames; returns the files' names. */
export async function writeFilm(
  { footage, waveform }: Analysis,
  folder: string,
): Promise<string[]> {
  if (!footage || !waveform) return [];
  const { video, masks } = footage;
  const { firstFrame } = waveform;
  const frames = { start: firstFrame, end: firstFrame + masks.length };
  const sizes = await writeJpegs(video, frames, join(folder, 'frames.bin'));
  const film: Film = { width: video.width, height: video.height, firstFrame, sizes };
  await writeFile(join(folder, 'frames.json'), JSON.stringify(film));
  return ['frames.bin', 'frames.json'];
}

/** Writes what a page draws over the film and beside it; returns the files' names. */
export async function writeViewerFiles(
  analysis: Analysis,
  folder: string,
  audioPath?: string,
): Promise<string[]> {
  const { footage, waveform, result } = analysis;
  if (!footage || !waveform) return [];
  const { firstFrame, fps, steady, areaPx, leftPx, rightPx } = waveform;
  const { glottisBox, names } = await writeOutlines(footage, folder);
  const folds = await writeFolds(footage, waveform, folder);
  if (folds) names.push('phonovibrogram.bin', 'kymogram.bin');

  let sound = null;
  if (result.audio) {
    const { channel, startSeconds } = result.audio;
    const audio = await readAudio(audioPath ?? footage.video.path);
    await writeVoice(join(folder, 'voice.wav'), audio, channel, startSeconds);
    sound = await writeSound(analysis, audio, folder);
    names.push('voice.wav', 'sound.bin', 'spectrogram.bin');
  }

  const decimals = decimalsFor(areaPx);
  const view: View = {
    version: 2,
    frames: footage.masks.length,
    firstFrame,
    fps,
    orientation: footage.orientation,
    steadyFrames: steady,
    doubtfulFrames: doubtfulFrames(footage.masks, firstFrame, result.quality.findings),
    glottisBox,
    areaPx: listed(areaPx, decimals),
    leftPx: leftPx ? listed(leftPx, decimals) : null,
    rightPx: rightPx ? listed(rightPx, decimals) : null,
    cycles: allCycles(waveform),
    meanCycle: meanCycle(waveform),
    spectra: areaSpectra(waveform),
    framesPerOutlineFile: FRAMES_PER_OUTLINE_FILE,
    phonovibrogram: folds?.phonovibrogram ?? null,
    kymogram: folds?.kymogram ?? null,
    sound,
  };
  await writeFile(join(folder, 'view.json'), JSON.stringify(view));
  return ['view.json', ...names];
}
