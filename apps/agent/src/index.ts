export { startAgent, type Agent, type AgentOptions } from './agent.js';
export { agentStatus, browserLink, pairAgent } from './commands.js';
export { LINK_MINUTES } from './http/browser-key.js';
export type { Status } from './status.js';
