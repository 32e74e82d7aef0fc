import type { SingFileOptions } from '@rima/singing/files';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { positiveNumber, shared, wholeNumber } from '../arguments.js';
import { printable, printJson } from '../terminal.js';

function signedNumber(text: string): number {
  if (/^[+-]?\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number, such as 3 or -2.5.');
}

interface Options extends SingFileOptions {
  readonly leadIn?: number;
  readonly smoothingCutoff?: number;
  readonly smoothingCutoffF0?: number;
  readonly loudness?: number;
  readonly json?: boolean;
}

const choice = (flags: string, description: string, choices: string[]): Option =>
  new Option(flags, description).choices(choices).default(choices[0]);

export function addSingCommand(program: Command): void {
  program
    .command('sing')
    .description('sing a score')
    .argument('<score>', 'MusicXML, MIDI, .svp, full-context labels (.lab), or features (.f0)')
    .requiredOption('--out <wav>', 'the sound file to write')
    .option('--transpose <semitones>', 'sing higher, or lower if negative', signedNumber)
    .option('--vowel <syllable>', 'sing every note on this: a, i, u, e, o, n, ma ...')
    .option('--part <name>', 'the part or track to sing, by name or by number from 1')
    .option('--lead-in <seconds>', 'silence before the score', signedNumber)
    .option('--voice <dir>', 'a voice, in place of the shipped one')
    .option('--singer-timing', "time notes as the voice's singer would, not vowels on the beat")
    .option('--singer-pitch', "leave the voice's own intonation, not tuned to the score")
    .option('--style-shift <semitones>', 'take the timbre of higher or lower notes', signedNumber)
    .option('--timing <lab>', 'mono labels, in place of the predicted timing')
    .option('--phrase <n>', 'sing only this phrase, from 0', wholeNumber(0, 1e6))
    .option('--features <dir>', 'also write the labels, the phrase list and the feature files')
    .addOption(
      choice('--vocoder <name>', 'what makes the sound', ['world', 'pwg', 'usfgan', 'auto']),
    )
    .addOption(
      new Option('--post-filter <name>', 'what sharpens it (default: gv)').choices([
        'gv',
        'nnsvs',
        'merlin',
        'none',
      ]),
    )
    .option('--no-smoothing', 'leave the features unsmoothed')
    .option('--smoothing-cutoff <hz>', 'for the spectrum (default: 50)', positiveNumber)
    .option('--smoothing-cutoff-f0 <hz>', 'for the pitch (default: 20)', positiveNumber)
    .option('--vuv-threshold <share>', 'from which a frame is voiced (default: 0.5)', signedNumber)
    .option('--force-fix-vuv', 'voice each phoneme as the voice declares it')
    .option('--fill-silence-to-rest', 'fade rests of over a second to silence')
    .addOption(
      new Option('--segmented', 'work in chunks, with less memory').conflicts([
        'phrase',
        'features',
      ]),
    )
    .option('--peak-norm', 'scale the highest peak to full scale')
    .option('--loudness <lufs>', 'scale to this loudness, such as -20', signedNumber)
    .addOption(choice('--format <name>', 'of the samples', ['int16', 'float32']))
    .option('--provider <name>', "ONNX Runtime's provider, such as cuda", 'cpu')
    .addOption(shared.json())
    .action(async (score: string, options: Options) => {
      const { singFile } = await import('@rima/singing/files');
      const summary = await singFile(score, {
        ...options,
        leadInSeconds: options.leadIn,
        smoothingCutoffHz: options.smoothingCutoff,
        smoothingCutoffF0Hz: options.smoothingCutoffF0,
        loudnessNorm: options.loudness !== undefined,
        targetLoudness: options.loudness,
      });
      if (options.json) return printJson(summary);
      for (const warning of summary.warnings) console.error(printable(`warning: ${warning}`));
      console.error(
        printable(`Wrote ${summary.seconds.toFixed(1)} s to ${options.out}\n${summary.credit}`),
      );
    });
}
