import { once } from 'node:events';
import { expect, it } from 'vitest';
import { findFfmpeg, startFfmpeg } from './ffmpeg.js';

it.each(['SIGTERM', 'SIGKILL'])(
  'blames no file when ffmpeg gets %s from outside',
  async (signal) => {
    const run = startFfmpeg(await findFfmpeg(), [
      '-f',
      'lavfi',
      '-i',
      'color',
      '-f',
      'rawvideo',
      '-',
    ]);
    await once(run.process.stdout, 'data');
    process.kill(run.process.pid, signal);
    await expect(run.ended).rejects.toThrow('stopped from outside');
  },
);
