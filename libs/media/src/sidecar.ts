import { basename } from 'node:path';
import { InputError } from '@rima/contracts';
import { findCompanion } from './companions.js';
import { readText } from './text.js';

/** What OpenHSV saves beside a video, whose own header always says 10 frames a second. */
export interface Sidecar {
  readonly path: string;
  readonly fps: number;
  /** Set by rima phantom and the replay camera. */
  readonly synthetic: boolean;
  /** The video's place among all the frames that the camera recorded: from 1, both included. */
  readonly selection: { startFrame: number; endFrame: number; totalFrames: number } | null;
}

const RATE = 'Frames per second [Hz]';
const REMEDY = 'Copy it again from the original, or move it away and give the rate yourself.';
/** Python writes these, though JSON has none. Strings are matched so that they are passed over. */
const PYTHON_NUMBERS = /("[^"\\]*(?:\\.[^"\\]*)*"?)|NaN|-?Infinity/g;

/** Python's NaN and Infinity become null. @throws SyntaxError */
export const parsePythonJson = (text: string): unknown =>
  JSON.parse(text.replace(PYTHON_NUMBERS, (found, quoted) => (quoted ? found : 'null')));

function parse(
  text: string,
  name: string,
): { Video?: Record<string, unknown>; Synthetic?: unknown } {
  try {
    return parsePythonJson(text) ?? {};
  } catch {
    throw new InputError(`${name} is not valid JSON. ${REMEDY}`);
  }
}

/** Reads `NAME.meta` beside `NAME.mp4` or `NAME_lossless.mp4`, if there is one. */
export async function readSidecar(video: string): Promise<Sidecar | null> {
  const path = await findCompanion(video, ['.meta']);
  if (!path) return null;
  const content = parse(await readText(path, 'sidecar'), basename(path));
  const section = content.Video ?? {};
  const stated = section[RATE];
  const fps = typeof stated === 'string' || typeof stated === 'number' ? Number(stated) : NaN;
  if (!(fps > 0 && Number.isFinite(fps))) {
    throw new InputError(
      `${basename(path)} states no capture rate: "${RATE}" under "Video" must be a number above 0. ${REMEDY}`,
    );
  }
  const [startFrame, endFrame, totalFrames] = [
    'Start frame',
    'End frame',
    'Total frames recorded',
  ].map((key) => Number(section[key])) as [number, number, number];
  const isWhole = [startFrame, endFrame, totalFrames].every(Number.isInteger);
  const isOrdered = startFrame >= 1 && startFrame <= endFrame && endFrame <= totalFrames;
  return {
    path,
    fps,
    synthetic: Boolean(content.Synthetic),
    selection: isWhole && isOrdered ? { startFrame, endFrame, totalFrames } : null,
  };
}
