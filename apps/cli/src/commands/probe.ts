import type { Command } from 'commander';
import { shared } from '../arguments.js';
import { printJson, printTable } from '../terminal.js';

export function addProbeCommand(program: Command): void {
  program
    .command('probe')
    .description('say what a video, a folder of its frames or an audio file holds')
    .argument('<file>')
    .addOption(shared.json())
    .action(async (path: string, { json }: { json?: boolean }) => {
      const { probeFile } = await import('@rima/pipeline');
      const facts = await probeFile(path);
      if (json) printJson(facts);
      else
        printTable(
          Object.entries(facts).map(([name, value]) => [name, String(value ?? 'unknown')]),
        );
    });
}
