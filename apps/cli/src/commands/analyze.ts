import { join } from 'node:path';
import { ORIENTATIONS } from '@rima/contracts';
import type { AnalyzeOptions } from '@rima/pipeline';
import { Option, type Command } from 'commander';
import { shared } from '../arguments.js';
import { printable, printFindings, printJson, printResult, showProgress } from '../terminal.js';
import { analyzeFolder } from './batch.js';

type Flags = Omit<AnalyzeOptions, 'video'> & { out: string; json?: boolean };

export function addAnalyzeCommand(program: Command): void {
  program
    .command('analyze')
    .description('segment a high-speed video and measure its parameters')
    .argument('<video>', 'a video, or a folder of recordings')
    .requiredOption('--out <dir>', 'folder for result.json, the tables and report.html')
    .addOption(shared.fps())
    .option('--audio <wav>', 'the sound that was recorded with it')
    .addOption(shared.channel())
    .addOption(shared.frames())
    .addOption(shared.steady())
    .addOption(shared.roi())
    .addOption(
      new Option(
        '--orientation <side>',
        "where the glottis's posterior end is; it decides left and right",
      )
        .choices(ORIENTATIONS)
        .default(ORIENTATIONS[0]),
    )
    .addOption(shared.model())
    .addOption(shared.threads())
    .addOption(shared.provider())
    .addOption(shared.openhsv())
    .addOption(shared.json())
    .action(async (video: string, { out, json, ...options }: Flags) => {
      const { isFolder } = await import('@rima/media');
      const { analyzeRecording, preloadOutput, prepareOutput, writeAnalysis } =
        await import('@rima/pipeline');
      if ((await isFolder(video)) && (await analyzeFolder(video, out, { ...options, json })))
        return;
      await prepareOutput(out, [video, options.audio]);
      const [analysis] = await Promise.all([
        analyzeRecording({ ...options, video, onProgress: showProgress() }),
        preloadOutput(),
      ]);
      console.error('writing');
      await writeAnalysis(analysis, out);
      if (json) {
        printJson(analysis.result);
        printFindings(analysis.result.quality.findings);
      } else printResult(analysis.result, 'headline');
      console.error(printable(`Report: ${join(out, 'report.html')}`));
    });
}
