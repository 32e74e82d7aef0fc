import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { vi } from 'vitest';

export const until = <T>(check: () => T | Promise<T>) =>
  vi.waitUntil(check, { timeout: 120_000, interval: 100 });

export const isInstalled = (program: string) =>
  process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)));

/** Has mode 700 and a space in its name, as a user's home may. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'rima test '));
  return { path, remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 5 }) };
}

/** Starts a program in a process group of its own, as a terminal does, and collects its output. */
export function launch(program: string, args: string[], options = {}) {
  const child = spawn(program, args, { detached: true, stdio: 'pipe', ...options });
  let [output, hasEnded] = ['', false];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  // The pipes close only when every process that inherited them has ended.
  const ended = once(child, 'close').then(([status]) => ((hasEnded = true), status));
  return {
    pid: child.pid,
    ended,
    output: () => output,
    write: (text: string) => child.stdin.write(text),
    /** Waits for `check`, and fails with the output if the program ends first. */
    reaches: <T>(check: () => T | Promise<T>) =>
      until(() => {
        if (hasEnded) throw new Error(`${program} ended early:\n${output}`);
        return check();
      }),
    stop: (signal = 'SIGINT') => {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
      return ended;
    },
  };
}

export async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export function isListening(port: number) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
