import { execFile, spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describeApi } from '@rima/api';
import ts from 'typescript';
import { beforeAll, expect, it } from 'vitest';
import { isInstalled } from '../support/processes.js';

const ROOT = join(import.meta.dirname, '../..');
const PAGE = readFileSync(join(ROOT, 'docs/examples.md'), 'utf8');

const runs = (program, ...args) => spawnSync(program, args).status === 0;
const PYTHON = ['python3', '/usr/bin/python3'].find((path) => runs(path, '-c', 'import requests'));
const hasR = runs('Rscript', '-e', 'library(httr2); library(jsonlite)');

const example = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(PAGE)[1];

/** The examples of the manual, as they stand there. */
export function scripts(at) {
  const file = (name) => join(at.folder, name);
  async function pitchPrintedBy(program, name, source) {
    writeFileSync(file(name), source);
    const env = { ...process.env, RIMA_URL: at.server.url, RIMA_TOKEN: at.token.secret };
    const { stdout } = await promisify(execFile)(program, [name], { cwd: at.folder, env });
    return Number(/gaw\.f0\b\D*([\d.]+)/.exec(stdout)[1]);
  }

  beforeAll(() => {
    copyFileSync(at.phantom.video, file('take.mp4'));
    symlinkSync(join(ROOT, 'node_modules'), file('node_modules'));
  });

  it('makes the client of the document that the server gives, which describes every answer', async () => {
    const served = await at.token.get('/openapi.json');
    expect(JSON.parse(JSON.stringify(await describeApi()))).toEqual(served);
    for (const [path, operations] of Object.entries(served.paths))
      for (const { responses } of Object.values(operations))
        for (const status of [200, 201, 202].filter((status) => responses[status]))
          expect(responses[status].content, path).toBeDefined();
  });

  it('types the example, and not a wrong route, field or answer', async () => {
    const wrong = [
      `api.GET('/api/v1/nothing');`,
      `api.POST('/api/v1/patients', { body: { surname: 'Test' } });`,
      `patient.surname;`,
    ].map((line) => `// @ts-expect-error\n${line}\n`);
    writeFileSync(file('typed.mts'), example('ts') + wrong.join(''));
    const program = ts.createProgram([file('typed.mts')], {
      ...{ strict: true, skipLibCheck: true, noEmit: true, module: ts.ModuleKind.NodeNext },
      ...{ lib: ['lib.es2023.d.ts'], types: ['node'], typeRoots: [file('node_modules/@types')] },
    });
    const errors = program.getSemanticDiagnostics(program.getSourceFile(file('typed.mts')));
    expect(errors.map(({ messageText }) => messageText)).toEqual([]);
  });

  for (const [language, program, name, canRun] of [
    ['sh', 'bash', 'example.sh', ['curl', 'jq'].every(isInstalled)],
    ['python', PYTHON, 'example.py', PYTHON],
    ['r', 'Rscript', 'example.R', hasR],
    ['ts', process.execPath, 'example.mjs', true],
  ]) {
    it.skipIf(!canRun)(`measures the phantom's pitch with ${name}`, async () => {
      expect(await pitchPrintedBy(program, name, example(language))).toBeCloseTo(200, -1);
    });
  }
}
