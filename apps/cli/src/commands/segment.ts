import { InputError } from '@rima/contracts';
import type { SegmentOptions } from '@rima/pipeline';
import type { Command } from 'commander';
import { shared } from '../arguments.js';
import { printable, printFindings, showProgress } from '../terminal.js';

export function addSegmentCommand(program: Command): void {
  program
    .command('segment')
    .description('write the glottis in each frame or picture as NAME_seg.png')
    .argument(
      '<input>',
      'a video, a folder of its numbered frames, a picture, or the masks.rmsk of an analysis',
    )
    .requiredOption('--out <dir>', 'folder for the masks')
    .option('--stills', 'the input is a folder of unrelated pictures')
    .addOption(shared.frames())
    .addOption(shared.roi())
    .addOption(shared.model())
    .addOption(shared.threads())
    .addOption(shared.provider())
    .action(
      async (
        input: string,
        { out, ...options }: SegmentOptions & { out: string; stills?: boolean },
      ) => {
        const { writeMasks } = await import('@rima/pipeline');
        const { written, findings, failures } = await writeMasks(input, out, {
          ...options,
          onProgress: showProgress(),
        });
        printFindings(findings);
        console.error(printable(`Masks written to ${out}: ${written}`));
        if (failures.length > 0) throw new InputError(failures.join('\n'));
      },
    );
}
