import type { Archive, FindOptions, ImportSettings } from '@rima/archive/import';
import { CODE_PAGES, InputError, ORIENTATIONS, TASK_NAMES } from '@rima/contracts';
import { Option, type Command } from 'commander';
import { shared } from '../arguments.js';
import { printable, printJson, printTable } from '../terminal.js';

type Flags = FindOptions &
  Omit<ImportSettings, 'server'> & {
    server?: string;
    token?: string;
    list?: string;
    json?: boolean;
  };

function serverOf({ server: address, token, dryRun }: Flags): ImportSettings['server'] {
  if (address && token) return { address, token: token.trim() };
  if (dryRun && !address) return undefined;
  throw new InputError(
    address
      ? "Put a clinician's token from the Account page in RIMA_TOKEN."
      : 'Name the server with --server, or check the files alone with --dry-run.',
  );
}

async function run(find: () => Promise<Archive>, flags: Flags): Promise<void> {
  const { importArchive, STATUSES } = await import('@rima/archive/import');
  const settings = { ...flags, server: serverOf(flags) };
  const { lines, report, stopped } = await importArchive(
    await find(),
    settings,
    ({ file, status, notes }, done, total) =>
      console.error(printable([`${done}/${total} ${file}: ${status}`, ...notes].join('\n  '))),
  );
  const counts = STATUSES.map(
    (name) => [name, lines.filter(({ status }) => status === name).length] as const,
  ).filter(([, count]) => count > 0);
  if (flags.json) printJson({ report, counts: Object.fromEntries(counts), lines });
  else printTable(counts.map(([name, count]) => [name, String(count)]));
  if (flags.dryRun) console.error('This was a dry run: nothing was imported.');
  console.error(printable(`Report: ${report}`));
  if (stopped) throw new InputError(`${stopped} The same command goes on from here.`);
  if (lines.some(({ status }) => status === 'failed'))
    throw new InputError('Some recordings failed. Mend what the report names, and run this again.');
}

function withCommonOptions(command: Command): Command {
  return command
    .addOption(new Option('--server <url>', 'the address at which you open Rima').env('RIMA_URL'))
    .addOption(new Option('--token <token>', "a clinician's token").env('RIMA_TOKEN'))
    .option('--dry-run', 'check everything and write the report, but change nothing')
    .option('--report <file>', 'where to write the report (default: import-report.csv)')
    .addOption(
      new Option('--task <id>', 'the voice task (default: sustained-habitual)').choices(
        Object.keys(TASK_NAMES),
      ),
    )
    .addOption(
      new Option('--orientation <side>', "where the glottis's posterior end is").choices(
        ORIENTATIONS,
      ),
    )
    .addOption(
      new Option('--date-order <order>', 'for dates such as 02/03/1980').choices([
        'day-first',
        'month-first',
        'year-first',
      ]),
    )
    .addOption(new Option('--century <year>', 'for two-digit years').choices(['1900', '2000']))
    .addOption(shared.json());
}

export function addImportCommand(program: Command): void {
  const command = program.command('import').description('bring recordings into a running server');
  withCommonOptions(command.command('folder', { isDefault: true }))
    .description('(the default) a folder, with a spreadsheet that names each patient and date')
    .argument('<folder>')
    .option('--list <file>', "the CSV or Excel file (default: the folder's only one)")
    .option('--sheet <name>', "the workbook's sheet")
    .addOption(
      new Option('--code-page <name>', 'for a list that is not Unicode').choices(
        Object.keys(CODE_PAGES),
      ),
    )
    .addOption(shared.fps())
    .action(async (folder: string, flags: Flags) => {
      const { findListed } = await import('@rima/archive/import');
      await run(() => findListed(folder, flags), flags);
    });
  withCommonOptions(command.command('openhsv'))
    .description("an archive of OpenHSV's, with its masks and parameters")
    .argument('<folder>')
    .action(async (folder: string, flags: Flags) => {
      const { findOpenhsv } = await import('@rima/archive/import');
      await run(() => findOpenhsv(folder, flags), flags);
    });
}
