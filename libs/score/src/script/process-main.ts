// One script runs in this process, which can be ended at any moment. It talks in lines of JSON, and
// reads them blocking, since a dialog blocks its script.
import { readSync, writeSync } from 'node:fs';
import { InputError } from '@rima/contracts';
import { writeSvp } from '../files/svp.js';
import { isPlain } from '../host/checks.js';
import { MainEditorView } from '../host/editor.js';
import { completed, Project } from '../host/project.js';
import { HOST_VERSION, SV, type Surroundings } from '../host/sv.js';
import { MAX_SCORE_BYTES } from '../project.js';
import type { Answer } from './answers.js';
import { outOfMemory, type Job, type Report, type ScriptResult } from './protocol.js';
import { evaluate } from './sandbox.js';

const MAX_OUTPUT_CHARACTERS = 1_000_000;
const MAX_DIALOGS = 200;

function receive(): unknown {
  const parts: Buffer[] = [];
  while (parts.at(-1)?.at(-1) !== 0x0a) {
    const part = Buffer.allocUnsafe(65_536);
    const length = readSync(0, part);
    if (length === 0) process.exit(1);
    parts.push(part.subarray(0, length));
  }
  return JSON.parse(Buffer.concat(parts).toString());
}

function send(report: Report): void {
  const line = Buffer.from(`${JSON.stringify(report)}\n`);
  for (let sent = 0; sent < line.length;) sent += writeSync(1, line, sent);
}

async function run(job: Job): Promise<ScriptResult> {
  const project = new Project(job.project, job.fileName);
  const track = project.getTrack(job.track);
  const editor = new MainEditorView(project, track, track.getGroupReference(job.group));
  const selection = editor.getSelection();
  const notes = editor.getCurrentGroup().target?.notes.items ?? [];
  for (const note of notes.slice(job.selected.start, job.selected.end)) selection.selectNote(note);

  let [characters, dialogs] = [0, 0];
  const show = (report: Report): void => {
    characters += JSON.stringify(report).length;
    if (characters > MAX_OUTPUT_CHARACTERS) {
      throw new InputError(
        'The script was stopped after a megabyte of output. It may be in an endless loop.',
      );
    }
    send(report);
  };
  let deadline = performance.now() + 1000 * job.seconds;
  const around: Surroundings = {
    language: job.language,
    clipboard: job.clipboard,
    print: (line) => show({ type: 'print', line }),
    tell: (title, message) => show({ type: 'tell', title, message }),
    ask(dialog) {
      if (++dialogs > MAX_DIALOGS) {
        throw new InputError(
          `The script was stopped after ${MAX_DIALOGS} dialogs. It may be in an endless loop.`,
        );
      }
      const asked = performance.now();
      show({ type: 'ask', dialog });
      const answer = receive() as Answer;
      deadline += performance.now() - asked;
      return answer;
    },
  };
  send({ type: 'started' });
  const info = await evaluate(job, new SV(project, editor, around), {
    isLate: () => performance.now() > deadline,
    onFull() {
      send({ type: 'failed', message: outOfMemory(job) });
      process.exit();
    },
  });

  const data = completed(project);
  if (Buffer.byteLength(writeSvp(data)) + around.clipboard.length > MAX_SCORE_BYTES) {
    throw new InputError(
      `The script made a project of more than ${MAX_SCORE_BYTES} bytes, which is the limit.`,
    );
  }
  const { name, minEditorVersion } = isPlain(info) ? info : ({} as Record<string, unknown>);
  return {
    project: data,
    title: typeof name === 'string' && name ? name.slice(0, 200) : job.name,
    clipboard: around.clipboard,
    undoRecords: project.undoRecords,
    warnings:
      Number(minEditorVersion) > HOST_VERSION.number
        ? [
            `The script asks for a newer editor than ${HOST_VERSION.text}, whose interface Rima provides.`,
          ]
        : [],
    wantedSelection: selection.foundNone,
  };
}

try {
  send({ type: 'done', result: await run(receive() as Job) });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  send({ type: 'failed', message: error.message });
}
