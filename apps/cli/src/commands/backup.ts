import { counted, formatBytes } from '@rima/contracts';
import type { Command } from 'commander';
import { wholeNumber } from '../arguments.js';
import { printable } from '../terminal.js';
import { dataOption } from './serve.js';

interface Options {
  readonly data?: string;
  readonly keep?: number;
  readonly snapshot?: string;
  readonly objectsOnly?: boolean;
  readonly anchors?: string;
  readonly backup?: string;
  readonly quick?: boolean;
}

const amount = (objects: number, bytes: number): string =>
  `${counted(objects, 'object')}, ${formatBytes(bytes)}`;

function reportFaults(faults: Record<string, string>, where: string): boolean {
  const found = Object.entries(faults);
  for (const [key, fault] of found) console.log(`${printable(key)} is ${fault} ${where}.`);
  if (found.length > 0) process.exitCode = 1;
  return found.length > 0;
}

async function backUp(folder: string, options: Options): Promise<void> {
  const made = await (await import('@rima/server')).backUp(folder, options);
  reportFaults(made.faults, 'on the server');
  console.log(
    `Snapshot ${made.snapshot} has ${counted(made.objects, 'object')}. New: ${amount(made.copied, made.copiedBytes)}.`,
  );
  if (made.removedSnapshots)
    console.log(`Removed ${counted(made.removedSnapshots, 'older snapshot')}.`);
}

async function restore(folder: string, options: Options): Promise<void> {
  const done = await (await import('@rima/server')).restore(folder, options);
  reportFaults(
    done.faults,
    options.objectsOnly ? 'and cannot be had from the backup' : 'in the backup',
  );
  const rows = options.objectsOnly ? '' : `the database of ${done.snapshot} and `;
  console.log(`Restored ${rows}${amount(done.objects, done.bytes)}.`);
}

async function verify(options: Options): Promise<void> {
  const server = await import('@rima/server');
  const { trails, files } = options.backup
    ? { trails: [], files: await server.verifyBackup(options.backup, options) }
    : await server.verify(options);
  for (const { name, last, faults } of trails) {
    console.log(`${printable(name)}: ${faults.join(' ') || `intact up to entry ${last.number}.`}`);
    if (faults.length > 0) process.exitCode = 1;
  }
  if (reportFaults(files.faults, options.backup ? 'in the backup' : 'on the server')) return;
  console.log(
    `${amount(files.objects, files.bytes)}: every ${options.quick ? 'size' : 'checksum'} holds.`,
  );
}

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('copy the database and the objects to a folder, also while the server runs')
    .argument('<folder>', 'a new folder, or an earlier backup, to which only what is new is added')
    .addOption(dataOption())
    .option('--keep <n>', 'remove all but the newest snapshots', wholeNumber(1, 10_000))
    .action(backUp);

  program
    .command('restore')
    .description('fill a new server from a backup')
    .argument('<folder>', 'the backup')
    .addOption(dataOption())
    .option('--snapshot <name>', 'an earlier snapshot than the newest')
    .option('--objects-only', "put back a running server's missing or altered objects")
    .action(restore);

  program
    .command('verify')
    .description("check the audit's chains and every object's checksum; exits with 1 on a fault")
    .addOption(dataOption())
    .option('--anchors <file>', "the chains' ends at the last check (default: in the data folder)")
    .option('--quick', "check the objects' sizes, without reading them")
    .option('--backup <folder>', 'check a backup in place of the server')
    .option('--snapshot <name>', 'with --backup, an earlier snapshot than the newest')
    .action(verify);
}
