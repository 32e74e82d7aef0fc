// `npm run bench`, or `npm run bench -- 256x256x4000 ...` for clips of other sizes and lengths.
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { baselineSpeed } from './baseline.js';
import { ffmpeg, makeClip, type Clip } from './clips.js';
import { timeAnalysis } from './timed-run.js';

const CLIPS = ['256x256x4000', '512x256x4000', '1024x1024x1600', '1024x1024x16000'];
/** Shorter runs are made three times, and the middle one counts. */
const REPEAT_UNDER_SECONDS = 10;
/** A larger clip shows memory and growth, and its floor would take minutes. */
const MOST_FLOOR_PIXELS = 1024 * 1024 * 4000;

function parseClip(text: string): Clip {
  const [, width, height, frames] = /^(\d+)x(\d+)x(\d+)$/.exec(text)?.map(Number) ?? [];
  if (width && height && frames && width % 16 === 0 && height % 16 === 0 && frames % 400 === 0)
    return { width, height, frames };
  console.error(
    `A clip is WIDTHxHEIGHTxFRAMES, with sides that divide by 16 and frames by 400; got "${text}".`,
  );
  process.exit(2);
}

async function typical<Run extends { seconds: number }>(run: () => Promise<Run>): Promise<Run> {
  const first = await run();
  if (first.seconds > REPEAT_UNDER_SECONDS) return first;
  return [first, await run(), await run()].sort((a, b) => a.seconds - b.seconds)[1]!;
}

async function timeDecoding(video: string): Promise<{ seconds: number }> {
  const start = performance.now();
  await ffmpeg('-i', video, '-vf', 'format=gray', '-f', 'null', '-');
  return { seconds: (performance.now() - start) / 1000 };
}

const clips = (process.argv.length > 2 ? process.argv.slice(2) : CLIPS).map(parseClip);
const folder = await mkdtemp(join(tmpdir(), 'rima-bench-'));
const baselines = new Map<string, number>();
const speeds: Record<string, object> = {};
const stages: Record<string, object> = {};
const runs: (Clip & { seconds: number; peakBytes: number })[] = [];
const fixed = (value: number, decimals = 2): number => Number(value.toFixed(decimals));
console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores. The baseline's weights are untrained.`,
);
try {
  for (const clip of clips) {
    const { width, height, frames } = clip;
    const size = `${width}×${height}`;
    const name = `${size}, ${frames} frames`;
    console.log(`${name} ...`);
    const video = await makeClip(folder, clip);
    const hasFloor = width * height * frames <= MOST_FLOOR_PIXELS;
    const floor = hasFloor && (await typical(() => timeDecoding(video)));
    const run = await typical(() => timeAnalysis(video, join(folder, 'out')));
    const baseline = baselines.get(size) ?? (await baselineSpeed(width, height));
    baselines.set(size, baseline);
    const [start, segment, measure, write] = run.stageSeconds.map((seconds) => fixed(seconds));
    speeds[name] = {
      'Rima s': fixed(run.seconds),
      ...(floor && {
        'floor s': fixed(floor.seconds),
        '× floor': fixed(run.seconds / floor.seconds, 1),
      }),
      'Rima fps': fixed(frames / run.seconds, 0),
      'baseline fps': fixed(baseline),
      '× baseline': fixed(frames / run.seconds / baseline, 0),
    };
    stages[name] = {
      'start s': start,
      'segment s': segment,
      'measure s': measure,
      'write s': write,
      'peak MB': fixed(run.peakBytes / 1e6, 0),
      'file MB': fixed((await stat(video)).size / 1e6, 0),
    };
    for (const figures of [speeds[name], stages[name]])
      console.log(
        `  ${Object.entries(figures)
          .map((figure) => figure.join(': '))
          .join(', ')}`,
      );
    runs.push({ ...clip, ...run });
  }
} finally {
  await rm(folder, { recursive: true });
}

console.table(stages);
console.table(speeds);
for (const long of runs) {
  const short = runs.find(
    ({ width, height, frames }) =>
      width === long.width && height === long.height && 10 * frames === long.frames,
  );
  if (!short) continue;
  const [time, memory] = [long.seconds / short.seconds, long.peakBytes / short.peakBytes];
  console.log(
    `Ten times the frames at ${long.width}×${long.height}: ${time.toFixed(1)}× the time, ${memory.toFixed(2)}× the memory`,
  );
}
