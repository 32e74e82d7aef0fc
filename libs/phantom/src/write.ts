import { access, constants, mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { encodeVideo, readPicture, toCsv, writeWav } from '@rima/media';
import { resolveOptions, type PhantomOptions } from './options.js';
import { createPhantom, type Phantom } from './phantom.js';
import type { PhantomTruth } from './truth.js';

const FILES = {
  video: 'phantom.mp4',
  audio: 'phantom.wav',
  sidecar: 'phantom.meta',
  waveform: 'truth.csv',
  truth: 'truth.json',
};

/** Writes `phantom.mp4`, `.wav` and `.meta`, `truth.json` and `truth.csv`, replacing earlier ones. */
export async function writePhantom(
  dir: string,
  options: Partial<PhantomOptions> = {},
): Promise<{ video: string; audio: string; sidecar: string; fps: number; truth: PhantomTruth }> {
  const phantom = await loadPhantom(resolveOptions(options));
  const { truth } = phantom;
  const { fps, lossless } = truth.settings;
  const at = (name: keyof typeof FILES): string => join(dir, FILES[name]);
  await prepareFolder(dir);

  const [video, audio] = [at('video'), at('audio')];
  await encodeVideo(video, phantom.frames(), { fps, lossless });
  await writeWav(audio, phantom.audio());
  await writeFile(at('sidecar'), toJson(sidecarOf(truth)));
  await writeFile(at('waveform'), waveformCsv(truth));
  await writeFile(at('truth'), toJson(truth));
  return { video, audio, sidecar: at('sidecar'), fps, truth };
}

/** Earlier files go first, so that a run cut short leaves no old truth beside a new video. */
async function prepareFolder(dir: string): Promise<void> {
  try {
    await mkdir(dir, { recursive: true });
    await access(dir, constants.W_OK);
    for (const name of Object.values(FILES)) await rm(join(dir, name), { force: true });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new InputError(`The folder "${dir}" cannot be written to (${code}).`, { cause });
  }
}

async function loadPhantom(settings: PhantomOptions): Promise<Phantom> {
  const { picture, mask } = settings;
  if (!picture || !mask) return createPhantom(settings);
  return createPhantom(settings, {
    picture: await readPicture(picture),
    mask: await readPicture(mask),
  });
}

function waveformCsv({ areaPx, leftPx, rightPx, video }: PhantomTruth): string {
  return toCsv(
    ['frame', 'time_s', 'area_px', 'left_px', 'right_px'],
    areaPx.map((area, frame) => [frame, frame / video.fps, area, leftPx[frame]!, rightPx[frame]!]),
  );
}

/** In OpenHSV's format, so that the capture rate travels with the video. */
function sidecarOf({ notice, video, audio }: PhantomTruth): object {
  return {
    Synthetic: notice,
    Audio: { 'Sample Rate [Hz]': audio.sampleRate },
    Video: {
      'Frames per second [Hz]': video.fps,
      'Start frame': 1,
      'End frame': video.frames,
      'Total frames recorded': video.frames,
    },
  };
}

function toJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
