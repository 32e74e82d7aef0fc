import { dateSchema, EXPORTS, type ExportFormat } from '@rima/contracts';
import type { ExportOptions } from '@rima/exchange';
import { Argument, InvalidArgumentError, type Command } from 'commander';
import { shared } from '../arguments.js';
import { printable } from '../terminal.js';

type Flags = ExportOptions & { out: string; patient?: string; birthDate?: string; date?: string };

function day(text: string): string {
  if (dateSchema.safeParse(text).success) return text;
  throw new InvalidArgumentError('It must be a date, written as YYYY-MM-DD.');
}

export function addExportCommand(program: Command): void {
  program
    .command('export')
    .description("write a result's masks or cycles in another program's format")
    .addArgument(new Argument('<format>').choices(Object.keys(EXPORTS)))
    .argument('<result>', 'a folder that rima analyze wrote; for bagls and hdf5, or a .rmsk file')
    .requiredOption('--out <dir>', 'folder for the files')
    .option('--video <file>', 'the analysed video: for openhsv, and for the frames of bagls')
    .option('--audio <wav>', 'the analysed sound: for openhsv')
    .addOption(shared.frames())
    .option('--patient <name>', 'for openhsv: "Family, Given" (default: that of the .meta file)')
    .option('--birth-date <day>', 'for openhsv: YYYY-MM-DD', day)
    .option('--date <day>', 'for openhsv: the day of the recording, as YYYY-MM-DD', day)
    .action(async (format: ExportFormat, input: string, flags: Flags) => {
      const { out, patient, birthDate, date, ...options } = flags;
      const { exportResult, requireAnalysed } = await import('@rima/exchange');
      const { prepareOutput } = await import('@rima/pipeline');
      if (!/\.rmsk$/i.test(input)) await requireAnalysed(input, options);
      await prepareOutput(out, []);
      const [familyName, ...given] = patient?.split(',').map((part) => part.trim()) ?? [];
      const subject = {
        ...(familyName && { familyName, givenName: given.join(', ') }),
        birthDate: birthDate ?? (familyName ? null : undefined),
        recordedAt: date,
      };
      const { names, notes } = await exportResult(format, input, out, { ...options, subject });
      for (const note of notes) console.error(note);
      console.error(
        printable(
          `Written to ${out}: ${names.length > 1 ? `${names.length} files` : names.join()}`,
        ),
      );
    });
}
