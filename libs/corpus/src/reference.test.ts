import { readdir, readFile } from 'node:fs/promises';
import { describe, expect, it } from 'vitest';
import { dataPath, hasData } from '../../../test/support/data.js';
import { transcriptionsCsv } from './formats.js';
import { readLanguage } from './language.js';
import { readLabels } from './read-labels.js';
import { sungSegments, transcribe } from './transcribe.js';

const singing = (...parts: string[]) => dataPath('singing', ...parts);

// These runs depend on the labels alone. Those that need the audio are in test/voice-lab.
describe.skipIf(!hasData)('the table of all 81 songs', () => {
  it.each([
    ['default', 0, 15],
    ['s2-l10', 2, 10],
    ['s1-l4', 1, 4],
    ['s99', 99, 15],
  ])(
    "is nnsvs-db-converter's in the run %s, byte for byte",
    async (run, maxSilences, maxLength) => {
      const language = await readLanguage(singing('japanese/language.json'), expect.unreachable);
      const settings = { maxSilences, maxLength, maxLengthRelaxationFactor: 0.1, timeStep: 0.005 };
      const rows = [];
      for (const corpus of ['nit', 'pjs']) {
        for (const file of (await readdir(singing(corpus, 'lab'))).sort()) {
          const all = await readLabels(singing(corpus, 'lab', file));
          for (const { name, labels } of sungSegments(file.slice(0, -4), all, settings)) {
            rows.push(transcribe(name, labels, new Float64Array(), { language, settings }));
          }
        }
      }
      expect(transcriptionsCsv(rows)).toBe(
        await readFile(singing('expected', run, 'transcriptions.csv'), 'utf8'),
      );
    },
  );
});
