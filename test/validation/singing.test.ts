import { readdirSync, readFileSync } from 'node:fs';
import { mkdir, symlink, writeFile } from 'node:fs/promises';
import * as singing from '@rima/singing';
import { evaluateVoice } from '@rima/singing/training';
import { describe, expect, it } from 'vitest';
import { dataPath, hasData } from '../support/data.js';
import { scratchFolder } from '../support/scratch.js';

const scratch = await scratchFolder();
const file = (...parts) => readFileSync(dataPath('singing', ...parts));
const labelsAt = (path) => singing.parseLabels(file(path), path);
const phonemes = (labels) => singing.monoLabels(labels).map(({ context }) => context);

describe.skipIf(!hasData)('singing, against the reference data', () => {
  it('spells every kana as the table does', () => {
    for (const line of String(file('japanese/kana.table')).trim().split('\n')) {
      const [lyric, ...expected] = line.trim().split(/\s+/);
      const notes = [{ pitch: 60, start: 0, length: 1, lyric }];
      const { labels } = singing.melodyToSong({ tempo: 120, notes });
      expect(phonemes(labels).slice(0, -1), lyric).toEqual(
        expected[0] === 'cl' ? ['a', 'cl'] : expected,
      );
    }
  });

  it("makes Sinsy's labels from the scores", () => {
    const names = readdirSync(dataPath('singing/pjs/score')).map((name) => name.slice(0, -4));
    const others = [];
    for (const name of names) {
      // Those labels spell を as "w o", where the table and the singer have "o".
      const xml = String(file(`pjs/musicxml/${name}.musicxml`)).replaceAll('を', 'うぉ');
      const { full } = singing.musicXmlToLabels(Buffer.from(xml));
      const expected = labelsAt(`pjs/score/${name}.lab`);
      const fields = ({ start, end, context }) => [start, end, ...context.split(/(\d+)/)];
      // Sinsy cuts its sums off after rounding errors, so that 50 % often comes out as 49.
      const isSame = (a, b) => a === b || (/^\d+$/.test(a) && Math.abs(a - b) === 1);
      const exact = (label) => label.context.match(/^.*?\/D:|\/E:[^@]*|\/G:.*/g).join();
      const fits = (label, i) => {
        const [ours, theirs] = [label, expected[i]].map(fields);
        return (
          exact(label) === exact(expected[i]) && ours.every((value, j) => isSame(value, theirs[j]))
        );
      };
      if (full.length !== expected.length || !full.every(fits)) others.push(name);
    }
    expect(names).toHaveLength(78);
    // Sinsy drops a note from an overfull bar of 008, ends 030's last note 1.6 ms early, leaves
    // a note of 060 without a phoneme, and does not take 078's "－" for a long vowel.
    expect(others).toEqual(['pjs008', 'pjs030', 'pjs060', 'pjs078']);
  });

  it("times phonemes and lists phrases exactly as nnsvs's runs did", () => {
    const runs = JSON.parse(String(file('expected/timing.json')));
    expect(runs).toHaveLength(2);
    for (const { score, lag, durations, variances, labels, phraselist } of runs) {
      const full = labelsAt(score);
      const timed = singing.postprocessDuration(
        full,
        { mean: durations, variance: variances },
        lag,
      );
      const mono = singing.monoLabels(timed);
      expect(mono.map(({ start, end, context }) => [start, end, context])).toEqual(labels);
      expect(singing.phraseList(full, mono)).toBe(phraselist);
    }
  });

  it('sings a song left out of training in tune, and nearer its singer than the baseline', async () => {
    // The baseline has two songs here, to be quick; `rima voice evaluate` gives it all of them.
    for (const [folder, ending] of Object.entries({
      audio: 'flac',
      musicxml: 'musicxml',
      lab: 'lab',
    })) {
      await mkdir(scratch('pjs', folder), { recursive: true });
      for (const name of ['pjs003', 'pjs055', 'pjs010'].map((stem) => `${stem}.${ending}`)) {
        await symlink(dataPath('singing/pjs', folder, name), scratch('pjs', folder, name));
      }
    }
    const split = scratch('split.json');
    await writeFile(split, JSON.stringify({ validation: ['pjs010'], test: ['pjs010'] }));
    const { pitchCents, distortionDb, durationMs } = (
      await evaluateVoice(scratch('pjs'), scratch('work'), { split })
    ).all;
    expect(Math.max(pitchCents.voice, pitchCents.singerPitch)).toBeLessThan(25);
    expect(distortionDb.voice).toBeLessThan(distortionDb.baseline);
    expect(durationMs.voice).toBeLessThan(Math.min(durationMs.baseline, durationMs.baselineFitted));
  });
});
