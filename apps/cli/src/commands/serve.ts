import { Option, type Command } from 'commander';
import { wholeNumber } from '../arguments.js';

export const dataOption = (): Option =>
  new Option(
    '--data <dir>',
    'folder for the database, recordings and secrets (default: ./rima-data)',
  );

export function addServerCommands(program: Command): void {
  program
    .command('serve')
    .description('run the whole platform behind one port')
    .addOption(dataOption())
    .option('--port <n>', 'the port (default: 3000)', wholeNumber(0, 65535))
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1)')
    .addOption(new Option('--only <part>', 'one part, behind a proxy').choices(['api', 'pages']))
    .action(
      async (options: { data?: string; port?: number; host?: string; only?: 'api' | 'pages' }) => {
        const { serve } = await import('@rima/server');
        await serve(options);
      },
    );

  program
    .command('worker')
    .description('run one more analysis worker')
    .addOption(dataOption())
    .action(async (options: { data?: string }) => {
      const { work } = await import('@rima/server');
      await work(options);
    });

  program
    .command('demo')
    .description('run a server of its own with a synthetic three-site trial')
    .option('--port <n>', 'the port', wholeNumber(0, 65535), 3001)
    .option('--participants <n>', 'how many, up to 30', wholeNumber(1, 30), 12)
    .action(async (options: { port: number; participants: number }) => {
      const { demo } = await import('@rima/server');
      await demo(options);
    });

  program
    .command('reset-password')
    .description('print a link by which a person sets a new password')
    .argument('<email>', "the account's address")
    .addOption(dataOption())
    .action(async (email: string, options: { data?: string }) => {
      const { resetPassword } = await import('@rima/server');
      await resetPassword(email, options);
    });
}
