import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { writePhantom } from '@rima/phantom';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { rima } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const CLIP = { frames: 100, width: 96, height: 96, fps: 2000, glottisLength: 56, glottisWidth: 12 };

async function run(...more) {
  const { status, stderr } = await rima('analyze', at('in'), '--out', at('in', 'out'), ...more);
  const { data } = Papa.parse(readFileSync(at('in', 'out', 'results.csv'), 'utf8').trim(), {
    header: true,
  });
  const kept = [...stderr.matchAll(/^\S+ (.*): \w+, from an earlier run/gm)].map(
    ([, file]) => file,
  );
  return { status, kept, rows: Object.fromEntries(data.map((row) => [row.file, row])) };
}

it('gives one table, goes on past bad files, and does again only what has changed', async () => {
  await writePhantom(at('in', 'a'), { ...CLIP, f0: 150 });
  await writePhantom(at('in', 'z', 'deep'), { ...CLIP, f0: 210 });
  const whole = readFileSync(at('in', 'a', 'phantom.mp4'));
  writeFileSync(at('in', '=cut.mp4'), whole.subarray(0, 2000));
  writeFileSync(at('in', 'lonely.mraw'), whole);
  cpSync(at('in', 'a', 'phantom.wav'), at('in', 'voice.wav'));

  const first = await run();
  expect([first.status, first.kept, Object.keys(first.rows).length]).toEqual([2, [], 5]);
  expect(first.rows['a/phantom.mp4']['gaw.f0'] / 150).toBeCloseTo(1, 2);
  expect(first.rows['z/deep/phantom.mp4']['gaw.f0'] / 210).toBeCloseTo(1, 2);
  expect(first.rows['voice.wav']['audio.f0'] / 150).toBeCloseTo(1, 1);
  expect(first.rows["'=cut.mp4"]).toMatchObject({
    status: 'failed',
    error: expect.stringMatching(/cut off/),
    'gaw.f0': '',
  });
  expect(first.rows['lonely.mraw'].error).toBe('lonely.cihx is missing.');
  expect(existsSync(at('in', 'out', 'a', 'phantom.mp4.rima', 'report.html'))).toBe(true);

  for (const name of ['=cut.mp4', 'lonely.mraw', 'voice.wav']) rmSync(at('in', name));
  appendFileSync(at('in', 'a', 'phantom.meta'), '\n');
  const second = await run();
  expect([second.status, second.kept]).toEqual([0, ['z/deep/phantom.mp4']]);
  expect(second.rows['z/deep/phantom.mp4']).toEqual(first.rows['z/deep/phantom.mp4']);

  rmSync(at('in', 'a'), { recursive: true });
  const third = await run('--fps', '4000');
  expect(third.kept).toEqual([]);
  expect(third.rows['z/deep/phantom.mp4']['gaw.f0'] / 420).toBeCloseTo(1, 2);
});

it('names a folder without recordings', async () => {
  mkdirSync(at('empty'));
  const { status, stderr } = await rima('analyze', at('empty'), '--out', at('none'));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/holds no recording/)]);
});
