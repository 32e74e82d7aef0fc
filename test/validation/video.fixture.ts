import { encodeVideo } from '@rima/media';
import { createPhantom } from '@rima/phantom';
import { analyzeRecording } from '@rima/pipeline';
import { correlation } from '@rima/signal';
import { scratchFolder } from '../support/scratch.js';

export const at = await scratchFolder();
let count = 0;

/** Films a phantom to H.264, with each frame changed by `spoil`, and analyses the file. */
export async function analysePhantom(
  settings,
  { spoil = (frame) => frame, real = undefined, ...options } = {},
) {
  const phantom = createPhantom({ frames: 400, ...settings }, real);
  const video = at(`${count++}.mp4`);
  await encodeVideo(video, Array.from(phantom.frames(), spoil), { fps: 25 });
  const analysis = await analyzeRecording({ video, fps: 4000, provider: 'cpu', ...options });
  const { parameters, quality } = analysis.result;
  return {
    ...analysis,
    video,
    truth: phantom.truth,
    value: (id: string) => parameters[id]!.value!,
    codes: quality.findings.filter(({ severity }) => severity !== 'note').map(({ code }) => code),
    correlation: () => correlation(analysis.waveform!.areaPx, phantom.truth.areaPx),
  };
}

/** Draws a frame's number in its top left corner: 11 bits of 8 pixels, the lowest first, 200 for 1 and 60 for 0. */
export function withNumber(frame, number) {
  for (let row = 0; row < 8; row++) {
    for (let x = 0; x < 88; x++)
      frame.data[row * frame.width + x] = (number >> (x >> 3)) & 1 ? 200 : 60;
  }
  return frame;
}
