import { homedir } from 'node:os';
import { join } from 'node:path';
import type { AgentOptions, Status } from '@rima/agent';
import { counted, formatBytes, InputError } from '@rima/contracts';
import { Option, type Command } from 'commander';
import { positiveNumber, shared, wholeNumber } from '../arguments.js';
import { printable, printJson, printTable } from '../terminal.js';

interface RunOptions extends Omit<AgentOptions, 'camera' | 'settleSeconds' | 'bytesASecond'> {
  readonly camera?: AgentOptions['camera'];
  readonly settle: number;
  readonly bandwidth?: number;
}

const dataOption = (): Option =>
  new Option('--data <dir>', 'folder for the spool, the settings and the pairing')
    .env('RIMA_AGENT_DATA')
    .default(join(homedir(), 'rima-agent'), '~/rima-agent');

function cameraOf({ camera, library, video, watch, fps }: RunOptions): AgentOptions['camera'] {
  const kind = camera ?? (video ? 'replay' : watch && !library ? 'none' : 'idt');
  if (video && kind !== 'replay') throw new InputError('--video is for --camera replay.');
  if (library && kind !== 'idt') throw new InputError('--library is for --camera idt.');
  if (fps && !video && !watch) {
    throw new InputError(
      "--fps is for --video and --watch. Set a camera's rate on the room's page.",
    );
  }
  return kind;
}

async function run(options: RunOptions): Promise<void> {
  const camera = cameraOf(options);
  const { startAgent, LINK_MINUTES } = await import('@rima/agent');
  const bytesASecond = options.bandwidth && 1e6 * options.bandwidth;
  const agent = await startAgent({
    ...options,
    camera,
    settleSeconds: options.settle,
    bytesASecond,
  });
  // They stay, so that a second Ctrl-C does not cut short the saving of an open take.
  const ended = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  console.log(
    `The agent is running at ${agent.url}\n` +
      (agent.link
        ? `Open this link in the room's browser within ${LINK_MINUTES} minutes: ${agent.link}`
        : 'Open it in the paired browser. "rima agent link" pairs another.'),
  );
  await ended;
  await agent.stop();
}

function printStatus(status: Status): void {
  const { url, camera, connection, takes } = status;
  const { server, siteName, agentName, state } = connection;
  printTable([
    ['Agent', url ? `running at ${url}` : 'not running'],
    ...(camera ? [['Camera', camera]] : []),
    ['Server', server ? `${server}${url ? `, ${state}` : ''}` : 'not paired'],
    ...(server ? [['Paired as', `${agentName}, ${siteName}`]] : []),
    ['To send', `${counted(takes.waiting, 'take')}, ${formatBytes(status.waitingBytes)}`],
    ['Inbox', counted(takes.inbox + takes.held, 'take')],
    ['Free space', formatBytes(status.freeBytes)],
  ]);
  for (const problem of status.problems) console.log(printable(problem));
}

export function addAgentCommand(program: Command): void {
  const agent = program
    .command('agent')
    .description('record in the examination room, and send the takes to a server');

  agent
    .command('run', { isDefault: true })
    .description("run the camera, the room's page and the uploads")
    .addOption(dataOption())
    .option('--port <n>', "the port of the room's page", wholeNumber(0, 65535), 3100)
    .addOption(
      new Option('--camera <kind>', 'the camera (default: idt; with --watch, none)').choices([
        'idt',
        'replay',
        'none',
      ]),
    )
    .option('--library <file>', "IDT's XStreamDrv library, if the system does not find it")
    .option('--video <file>', 'what the replay camera loops (default: a phantom)')
    .option('--watch <dir>', "take the recordings that a camera's own software saves here")
    .option('--settle <seconds>', 'how long a watched file must stay unchanged', positiveNumber, 10)
    .option('--fps <n>', 'the capture rate of videos that do not state it', positiveNumber)
    .option('--bandwidth <n>', 'upload at most this many megabytes a second', positiveNumber)
    .action(run);

  agent
    .command('pair')
    .description('pair with a server')
    .argument('<server>', "the server's address")
    .argument('<code>', 'the one-time code from an admin')
    .addOption(dataOption())
    .action(async (server: string, code: string, { data }: { data: string }) => {
      const { pairAgent } = await import('@rima/agent');
      const { agentName, siteName } = await pairAgent(data, server, code);
      console.log(printable(`Paired as ${agentName} with ${siteName}.`));
    });

  agent
    .command('status')
    .description('show the connection, the backlog and any problem')
    .addOption(dataOption())
    .addOption(shared.json())
    .action(async ({ data, json }: { data: string; json?: boolean }) => {
      const { agentStatus } = await import('@rima/agent');
      (json ? printJson : printStatus)(await agentStatus(data));
    });

  agent
    .command('link')
    .description('print a link that pairs a browser, in place of the earlier one')
    .addOption(dataOption())
    .action(async ({ data }: { data: string }) => {
      const { browserLink } = await import('@rima/agent');
      console.log(await browserLink(data));
    });
}
