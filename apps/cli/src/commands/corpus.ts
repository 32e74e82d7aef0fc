import type { Settings } from '@rima/corpus';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { wholeNumber } from '../arguments.js';
import { printable, showProgress } from '../terminal.js';

function decimal(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number, with a point for any decimals.');
}

const whole = wholeNumber(0, 1e9);

async function convert(database: string, settings: Settings & { debug?: boolean }): Promise<void> {
  const { convertCorpus } = await import('@rima/corpus');
  const say = (text: string): void => console.error(printable(text));
  const progress = showProgress();
  if (settings.debug) say(`Settings: ${JSON.stringify(settings)}`);
  const { folder, recordings, segments, seconds } = await convertCorpus(database, settings, {
    onWarning: (text) => say(`warning: ${text}`),
    onProgress: (done, total) => progress({ stage: 'Converting', done, total }),
  });
  for (const segment of settings.debug ? segments : []) {
    say(`${segment.row.name}: ${segment.seconds.toFixed(3)} s: ${segment.row.ph_seq}`);
  }
  say(
    `Recordings read: ${recordings}. Segments written to ${folder}: ${segments.length} (${seconds.toFixed(1)} s)`,
  );
}

export function addCorpusCommand(program: Command): void {
  program
    .command('corpus')
    .description('prepare labelled singing for training')
    .command('convert')
    .description('cut .wav and .lab files into a DiffSinger dataset, in FOLDER/diffsinger_db')
    .argument('<folder>', 'holds the .lab files and their .wav files, at any depth')
    .option('-T, --num-processes <n>', 'recordings at a time; 0 for one a core', whole, 1)
    .option('-d, --debug', 'list the settings and every segment')
    .optionsGroup('Segments:')
    .option('-l, --max-length <s>', 'longest segment', decimal, 15)
    .option('-R, --max-length-relaxation-factor <s>', 'added until a phrase fits', decimal, 0.1)
    .option('-s, --max-silences <n>', 'most pauses inside a segment', whole, 0)
    .option('-r, --audio-sample-rate <hz>', "0 keeps each recording's own", whole, 44100)
    .option('--trim-final-pause', 'end a last pause that outruns its audio with the audio')
    .optionsGroup('Notes:')
    .option('-L, --language-def <json>', 'the vowels and liquids; adds ph_num')
    .option('-m, --estimate-midi', 'add note_seq and note_dur; needs -L')
    .option('-c, --use-cents', 'add cents to the notes')
    .option('-p, --pitch-extractor <name>', 'parselmouth or harvest', 'parselmouth')
    .option('-t, --time-step <s>', 'from one pitch frame to the next', decimal, 0.005)
    .option('-f, --f0-min <hz>', 'lowest pitch', decimal, 40)
    .option('-F, --f0-max <hz>', 'highest pitch', decimal, 1100)
    .option('-V, --voicing-threshold-midi <r>', 'for parselmouth, 0 to 1', decimal, 0.45)
    .optionsGroup('Breaths:')
    .option('-B, --detect-breaths', 'label breaths in pauses as AP')
    .option('-v, --voicing-threshold-breath <r>', '0 to 1', decimal, 0.6)
    .option('-W, --breath-window-size <s>', 'window that slides through a pause', decimal, 0.05)
    .option('-b, --breath-min-length <s>', 'shortest breath', decimal, 0.1)
    .option('-e, --breath-db-threshold <db>', 'lowest level, of full scale', decimal, -60)
    .option('-C, --breath-centroid-threshold <hz>', 'lowest spectral centroid', decimal, 2000)
    .optionsGroup('More files:')
    .option('-D, --write-ds', 'a DiffSinger .ds file for each segment')
    .addOption(
      new Option('-w, --write-labels <kind>', 'HTK or Audacity labels for each segment').choices([
        'htk',
        'aud',
      ]),
    )
    .action(convert);
}
