import { randomUUID } from 'node:crypto';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { InputError, type FrameRange } from '@rima/contracts';
import { InvalidArgumentError, type Command } from 'commander';
import { shared, wholeNumber } from '../arguments.js';
import { printable, printJson } from '../terminal.js';

interface Options {
  project?: string;
  out?: string;
  answers?: string;
  track: number;
  group: number;
  select?: FrameRange;
  language: string;
  clipboard?: string;
  seed?: number;
  timeLimit: number;
  memoryLimit: number;
  json?: boolean;
}

function noteRange(text: string): FrameRange {
  const match = /^(?:all|(\d+)?:(\d+)?)$/.exec(text);
  if (match) return { start: Number(match[1] ?? 0), end: Number(match[2] ?? Infinity) };
  throw new InvalidArgumentError(
    'It must be "all" or A:B: notes count from 0, and B is not included.',
  );
}

async function bytesOf(path: string, role: string, limit: number): Promise<Buffer> {
  const { requireFile } = await import('@rima/media');
  const size = await requireFile(path, role);
  if (size > limit)
    throw new InputError(`The ${role} file has ${size} bytes; the limit is ${limit}.`);
  return readFile(path);
}

/** An earlier file stays whole until the new one is. */
async function replaceFile(path: string, text: string): Promise<void> {
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    await writeFile(partial, text, { flush: true });
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw new InputError(
      `The project cannot be written (${(error as NodeJS.ErrnoException).code}): ${path}`,
    );
  }
}

async function script(path: string, options: Options): Promise<void> {
  const { out, json } = options;
  if (out && /\.(midi?|mxl|musicxml|xml|js)$/i.test(out)) {
    throw new InputError(`Projects are written as .svp, so --out cannot be ${out}.`);
  }
  const score = await import('@rima/score');
  const { MAX_SCORE_BYTES, MAX_SCRIPT_BYTES } = score;
  const source = score.readScriptText(await bytesOf(path, 'script', MAX_SCRIPT_BYTES));
  const { project, warnings: leftOut } = options.project
    ? score.readScore(await bytesOf(options.project, 'project', MAX_SCORE_BYTES))
    : { project: score.newProject(), warnings: [] };
  const answers = score.answersFrom(
    options.answers
      ? score.readJson(await bytesOf(options.answers, 'answers', MAX_SCRIPT_BYTES), 'answers file')
      : [],
  );

  const output: string[] = [];
  const messages: { title: string; message: string }[] = [];
  const result = await score.runScript({
    ...options,
    source,
    project,
    name: basename(path),
    fileName: options.project && resolve(options.project),
    selected: options.select,
    seconds: options.timeLimit,
    megabytes: options.memoryLimit,
    answer(dialog) {
      const given = answers.answer(dialog);
      if (given === undefined)
        console.error(printable(`${dialog.title}: answered with the defaults`));
      return given;
    },
    onPrint: (line) =>
      json ? output.push(line) : console.log(line.split('\t').map(printable).join('\t')),
    onMessage(title, message) {
      messages.push({ title, message });
      console.error(printable(`${title}: ${message}`));
    },
  });
  const { title, clipboard } = result;
  const warnings = [...leftOut, ...result.warnings];
  if (answers.unused().length) warnings.push(`No dialog asked for ${answers.unused().join(', ')}.`);
  if (result.wantedSelection && !options.select) {
    warnings.push('The script looked for selected notes, and none were. Add --select all.');
  }
  for (const warning of warnings) console.error(printable(`warning: ${warning}`));

  if (out) await replaceFile(out, score.writeSvp(result.project));
  if (json) printJson({ title, output, messages, clipboard, warnings });
  else if (clipboard !== (options.clipboard ?? ''))
    console.error(printable(`Clipboard: ${clipboard}`));
  console.error(printable(out ? `Wrote ${out}` : 'Nothing was saved; --out saves the project.'));
}

export function addScriptCommand(program: Command): void {
  const index = wholeNumber(0, 100_000);
  program
    .command('script')
    .description('run a Synthesizer V script on a score, in a sandbox')
    .argument('<file>', 'the script, in JavaScript')
    .option('--project <file>', 'an .svp project, MusicXML or MIDI (default: an empty project)')
    .option('--out <svp>', 'where to save the project, if the script succeeds')
    .option(
      '--answers <file>',
      "answers to the script's dialogs, as JSON (default: their defaults)",
    )
    .option('--track <n>', "the editor's current track", index, 0)
    .option('--group <n>', "the track's current group; 0 is its main one", index, 0)
    .option(
      '--select <all|a:b>',
      "select the current group's notes, or those from a up to b",
      noteRange,
    )
    .option('--language <code>', "the language of the script's translations", 'en-us')
    .option('--clipboard <text>', 'what the clipboard holds at the start')
    .option('--seed <n>', 'makes Math.random repeat', wholeNumber(0, 2 ** 32 - 1))
    .option('--time-limit <seconds>', 'stop the script after this long', wholeNumber(1, 3600), 10)
    .option('--memory-limit <mb>', 'stop the script if it needs more', wholeNumber(8, 1024), 128)
    .addOption(shared.json())
    .action(script);
}
