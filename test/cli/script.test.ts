import { readFile, writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { newProject, runScript } from '@rima/score';
import { describe, expect, it } from 'vitest';
import { triad } from '../../libs/score/src/host/host.fixture.js';
import { rima } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const ORIGINAL = JSON.stringify(triad());
let runs = 0;

/** Runs a script on a project, to be saved over itself. */
async function run(source: string, ...args: string[]) {
  const [script, project] = [at(`${++runs}.js`), at(`${runs}.svp`)];
  await writeFile(script, source);
  await writeFile(project, ORIGINAL);
  const result = await rima('script', script, '--project', project, '--out', project, ...args);
  const saved = await readFile(project, 'utf8');
  return {
    ...result,
    saved,
    pitches: JSON.parse(saved).tracks[0].mainGroup.notes.map(({ pitch }) => pitch),
  };
}

async function answers(value: unknown) {
  await writeFile(at('answers.json'), JSON.stringify(value));
  return ['--answers', at('answers.json')];
}

const TRANSPOSE = `
  const TITLE = SV.T('Transpose');
  function getClientInfo() { return { name: TITLE, author: '', versionNumber: 1, minEditorVersion: 65540 }; }
  function getTranslations(code) { return code === 'de-de' ? [['Transpose', 'Transponieren']] : []; }
  function main() {
    var form = { title: 'By', buttons: 'OkCancel', widgets: [{ name: 'by', type: 'Slider', minValue: -12, maxValue: 12, default: 1 }] };
    SV.showCustomDialogAsync(form, function (result) {
      SV.getMainEditor().getSelection().getSelectedNotes().forEach(function (note) {
        if (result.status == 1) note.setPitch(note.getPitch() + result.answers.by);
      });
      SV.print('done'); SV.setHostClipboard('by ' + result.answers.by); SV.finish();
    });
  }`;

describe('rima script', () => {
  it("takes a dialog's defaults", async () => {
    expect(await run(TRANSPOSE, '--select', 'all')).toMatchObject({
      status: 0,
      stdout: 'done\n',
      pitches: [61, 65, 68],
    });
  });

  it('takes answers from a file, and names those that nothing asked for', async () => {
    const given = await answers({ by: -3, typo: 1 });
    const { stdout, pitches } = await run(
      TRANSPOSE,
      '--select',
      '1:',
      '--json',
      '--language',
      'de-de',
      ...given,
    );
    expect(pitches).toEqual([60, 61, 64]);
    expect(JSON.parse(stdout)).toEqual({
      title: 'Transponieren',
      output: ['done'],
      messages: [],
      clipboard: 'by -3',
      warnings: ['No dialog asked for "typo".'],
    });
  });

  it('refuses an answer that does not fit', async () => {
    const { status, stderr, saved } = await run(TRANSPOSE, ...(await answers([{ by: 13 }])));
    expect([status, saved]).toEqual([2, ORIGINAL]);
    expect(stderr).toContain('"by" must be a number from -12 to 12, not 13');
  });

  it('says that nothing was selected', async () => {
    expect((await run(TRANSPOSE)).stderr).toContain('Add --select all');
  });
});

const editThen = (code: string) =>
  `function main() {\n SV.getMainEditor().getCurrentGroup().getTarget().getNote(0).setPitch(1);\n ${code} }`;

describe('a script that goes wrong', () => {
  it.each([
    [
      'an endless loop',
      'for (;;) try { for (;;); } catch (error) {}',
      'time limit of 1 s',
      ['--time-limit', '1'],
    ],
    [
      'a memory hog',
      'for (var all = []; ; ) try { all.push(new ArrayBuffer(1e6)); } catch (error) {}',
      'memory limit of 128 MB',
      [],
    ],
    [
      'a reach for the host',
      "require('fs');",
      "line 3: ReferenceError: 'require' is not defined. Scripts have only SV",
      [],
    ],
  ])('ends in a clear error, with the file unchanged: %s', async (_, code, cause, args) => {
    const { status, stderr, saved } = await run(editThen(code), ...args);
    expect([status, saved]).toEqual([2, ORIGINAL]);
    expect(stderr).toContain(cause);
    expect(stderr.trim().split('\n')).toHaveLength(1);
  });

  it.each([
    ['endless timers', '(function again() { SV.setTimeout(10, again); })();', 'time limit'],
    ['endless promises', '(function again() { Promise.resolve().then(again); })();', 'limit'],
    [
      'one endless built-in',
      'Array.prototype.indexOf.call({ length: 2 ** 53 - 1 }, 1);',
      'time limit',
    ],
    ['endless output', "for (;;) SV.print('x'.repeat(1000));", 'a megabyte of output'],
    ['endless dialogs', "while (SV.showOkCancelBox('Again?', ''));", 'after 200 dialogs'],
    ['endless recursion', 'main();', 'stack overflow'],
    ['data that nests without end', "JSON.parse('['.repeat(1e6));", 'stack overflow'],
    ['one huge buffer', 'new ArrayBuffer(1e9);', 'memory limit'],
    [
      "a hog of the host's memory",
      "var note = SV.create('Note'); note.setScriptData('a', Array(1e5).fill(0.5)); for (;;) note.clone();",
      'memory limit',
    ],
    [
      "a reach through a member's constructor",
      "SV.print.constructor('return process')().exit(0);",
      "'process' is not defined",
    ],
    [
      'a reach through an error',
      "try { SV.create(); } catch (e) { e.constructor.constructor('return fetch')(); }",
      "'fetch' is not defined",
    ],
    ['an import', "import('node:fs').catch(function () {});", 'tried to import "node:fs"'],
    [
      'a failure in a timer',
      "SV.setTimeout(1, async function () { throw new TypeError('late'); });",
      'line 3: TypeError: late',
    ],
    [
      'a misused member',
      'SV.getProject().getTrack(4);',
      'line 3: Error: Project.getTrack: expected an index from 0 to 0, got 4',
    ],
    ['bad syntax', 'var = 1;', 'line 3: SyntaxError'],
  ])('is stopped: %s', async (name, code, cause) => {
    const project = JSON.parse(ORIGINAL);
    const seconds = /timers|promises|built-in/.test(name) ? 0.3 : 60;
    await expect(
      runScript({ source: editThen(code), project, seconds, megabytes: 16 }),
    ).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(cause),
    });
    expect(JSON.stringify(project)).toBe(ORIGINAL);
  });
});

it("does not count the wait for a person's answer, and repeats with a seed", async () => {
  const source =
    "function main() { SV.getProject().newUndoRecord(); SV.setHostClipboard(SV.showInputBox('', '', '') + Math.random()); }";
  const results = await Promise.all(
    [7, 7, 8].map((seed) =>
      runScript({
        source,
        project: newProject(),
        seed,
        seconds: 2,
        answer: () => sleep(seed === 8 ? 2100 : 0, 'é'),
      }),
    ),
  );
  const [a, b, c] = results.map(({ clipboard }) => clipboard);
  expect(a).toMatch(/^é0\.\d+$/);
  expect([a === b, a === c, results[0]!.undoRecords]).toEqual([true, false, 2]);
});
