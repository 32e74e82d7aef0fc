import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Film, SoundView, View } from '@rima/contracts';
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

const SOUND_FILES = ['voice.wav', 'sound.bin', 'spectrogram.bin'];

async function writeSoundFiles(
  analysis: Analysis,
  folder: string,
  path: string,
): Promise<SoundView> {
  const { channel, startSeconds } = analysis.result.audio!;
  const audio = await readAudio(path);
  await writeVoice(join(folder, 'voice.wav'), audio, channel, startSeconds);
  return writeSound(analysis, audio, folder);
}

/** Writes what a page plays and draws of a recording that has no video; returns the files' names. */
export async function writeVoiceFiles(
  analysis: Analysis,
  folder: string,
  audioPath: string,
): Promise<string[]> {
  const sound = await writeSoundFiles(analysis, folder, audioPath);
  await writeFile(join(folder, 'voice.json'), JSON.stringify({ version: 1, sound }));
  return ['voice.json', ...SOUND_FILES];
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

  const sound = result.audio
    ? await writeSoundFiles(analysis, folder, audioPath ?? footage.video.path)
    : null;
  if (sound) names.push(...SOUND_FILES);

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
