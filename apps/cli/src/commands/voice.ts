import { Option, type Command } from 'commander';
import { shared } from '../arguments.js';
import { printJson, printTable, showProgress } from '../terminal.js';

interface Options {
  readonly out: string;
  readonly voice?: string;
  readonly split?: string;
  readonly part?: 'test' | 'validation';
  readonly json?: boolean;
}

const HEADER = [
  ['', 'pitch, cents', '', '', 'distortion, dB', '', '', 'duration, ms', '', '', '', 'time'],
  [
    ...['', 'voice', 'singer pitch', 'recording', 'voice', 'no filter', 'baseline'],
    ...['voice', 'singer timing', 'baseline', 'fitted', 'share'],
  ],
];

export function addVoiceCommand(program: Command): void {
  const voice = program.command('voice').description('train and score singing voices');
  const onCorpus = (name: string, description: string): Command =>
    voice
      .command(name)
      .description(description)
      .argument('<corpus>', 'a folder with audio/, musicxml/ and lab/')
      .requiredOption('--out <dir>', "folder for the results and the recordings' analyses")
      .option('--voice <dir>', 'a voice, in place of the shipped one')
      .option('--split <file>', "songs by part, in place of the voice's split.json");

  onCorpus('prepare', 'write the examples from which a voice of the same design is trained').action(
    async (corpus: string, { out, ...options }: Options) => {
      const { prepareCorpus } = await import('@rima/singing/training');
      const count = await prepareCorpus(corpus, out, { ...options, onProgress: showProgress() });
      console.error(`Prepared ${count} songs.`);
    },
  );

  onCorpus('evaluate', 'score a voice on songs left out of its training')
    .addOption(
      new Option('--part <name>', 'the songs to score')
        .choices(['test', 'validation'])
        .default('test'),
    )
    .addOption(shared.json())
    .action(async (corpus: string, { out, json, ...options }: Options) => {
      const { evaluateVoice } = await import('@rima/singing/training');
      const evaluation = await evaluateVoice(corpus, out, {
        ...options,
        onProgress: showProgress(),
      });
      if (json) return printJson(evaluation);
      const cells = (figures: Record<string, number>, digits: number): string[] =>
        Object.values(figures).map((figure) => figure.toFixed(digits));
      printTable([
        ...HEADER,
        ...[...evaluation.songs, { name: 'all', ...evaluation.all }].map((song) => [
          song.name,
          ...cells(song.pitchCents, 1),
          ...cells(song.distortionDb, 2),
          ...cells(song.durationMs, 1),
          ...cells(song.timeShare, 2),
        ]),
      ]);
    });
}
