import { rima } from './server.js';

/** Runs `rima agent run`. It finds no sound card, whatever this computer has. */
export async function startAgent(data: string, ...options: string[]) {
  const agent = rima(['agent', 'run', '--data', data, '--port', '0', ...options], {
    ALSA_CONFIG_PATH: '/dev/null',
  });
  const [, url] = await agent.reaches(() => /running at (\S+)\n.*\n/.exec(agent.output()));
  return { ...agent, url, link: /http\S+#\S+/.exec(agent.output())?.[0] };
}
