import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { formatBytes } from '@rima/contracts';
import { findFfmpeg, probeVideo, readFrames } from '@rima/media';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const [SIDE, FRAMES] = [1024, 4200];

/** No two are alike. */
const frameOf = (n: number) => Buffer.alloc(SIDE * SIDE, Buffer.of(n % 256, n >> 8, 7));

it('reads each frame of a raw AVI of over 4 GB, and its end alone', async ({ task }) => {
  const raw = `-f rawvideo -pix_fmt gray -s ${SIDE}x${SIDE} -r 25 -i - -c:v rawvideo`.split(' ');
  const ffmpeg = spawn((await findFfmpeg()).path, [...raw, at('large.avi')], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const ended = once(ffmpeg, 'close');
  await pipeline(function* () {
    for (let n = 0; n < FRAMES; n++) yield frameOf(n);
  }, ffmpeg.stdin);
  await ended;
  const { size } = statSync(at('large.avi'));
  expect(size).toBeGreaterThan(2 ** 32);

  const video = await probeVideo(at('large.avi'));
  expect(video).toMatchObject({ frames: FRAMES, width: SIDE, height: SIDE });
  for (const start of [0, FRAMES - 10]) {
    let n = start;
    for await (const { data } of readFrames(video, { frames: { start, end: FRAMES } }))
      expect(frameOf(n++).equals(data)).toBe(true);
    expect(n).toBe(FRAMES);
  }
  task.meta.figures = `  ${FRAMES} frames of ${formatBytes(size)} in all are equal`;
});
