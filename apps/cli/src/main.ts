import { createRequire } from 'node:module';
import { InputError, RESEARCH_NOTICE } from '@rima/contracts';
import { Command, CommanderError } from 'commander';
import { addAgentCommand } from './commands/agent.js';
import { addAnalyzeCommand } from './commands/analyze.js';
import { addBackupCommands } from './commands/backup.js';
import { addCorpusCommand } from './commands/corpus.js';
import { addEvaluateCommand } from './commands/evaluate.js';
import { addExportCommand } from './commands/export.js';
import { addImportCommand } from './commands/import.js';
import { addMeasureCommand } from './commands/measure.js';
import { addPhantomCommand } from './commands/phantom.js';
import { addProbeCommand } from './commands/probe.js';
import { addScriptCommand } from './commands/script.js';
import { addSegmentCommand } from './commands/segment.js';
import { addServerCommands } from './commands/serve.js';
import { addSingCommand } from './commands/sing.js';
import { addVoiceCommand } from './commands/voice.js';
import { printable } from './terminal.js';

const BAD_INPUT = 2;
const { version } = createRequire(import.meta.url)('../package.json') as { version: string };

const program = new Command('rima')
  .description(`Laryngeal high-speed videoendoscopy.\n${RESEARCH_NOTICE}`)
  .version(version)
  .showHelpAfterError('Add --help for the usage.')
  .exitOverride();

addServerCommands(program);
addBackupCommands(program);
addAgentCommand(program);
addAnalyzeCommand(program);
addSegmentCommand(program);
addMeasureCommand(program);
addProbeCommand(program);
addPhantomCommand(program);
addEvaluateCommand(program);
addScriptCommand(program);
addImportCommand(program);
addExportCommand(program);
addSingCommand(program);
addVoiceCommand(program);
addCorpusCommand(program);

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else if (error instanceof InputError) {
    console.error(`rima: ${printable(error.message)}`);
    process.exitCode = BAD_INPUT;
  } else {
    console.error('rima:', error);
    process.exitCode = 1;
  }
}
