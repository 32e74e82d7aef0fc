// Each thread loads this file, so it imports types alone.
import type { Provider } from '@rima/contracts';

/** A GPU whose probabilities differ from the CPU's by more than this is not used. */
const TOLERANCE = 0.01;

export interface Session {
  /** The probabilities for a fixed trial picture. */
  trial(): Promise<Float32Array>;
  release(): Promise<void>;
}

export interface Choice<S extends Session> {
  readonly provider: Exclude<Provider, 'auto'>;
  readonly session: S;
  /** Why each GPU provider that was tried is not in use. */
  readonly refusals: string[];
}

/** The first of the wanted or listed GPU providers that starts and agrees with the CPU; else the CPU. */
export async function chooseProvider<S extends Session>(
  wanted: Provider,
  listed: readonly Provider[],
  open: (provider: Choice<S>['provider']) => Promise<S>,
): Promise<Choice<S>> {
  const cpu = await open('cpu');
  const refusals: string[] = [];
  for (const provider of wanted === 'auto' ? listed : [wanted]) {
    if (provider === 'auto' || provider === 'cpu') continue;
    let session: S | undefined;
    try {
      session = await open(provider);
      const [found, expected] = [await session.trial(), await cpu.trial()];
      if (!expected.every((value, i) => Math.abs(found[i]! - value) <= TOLERANCE)) {
        throw new Error("its results differ from the CPU's");
      }
      await cpu.release();
      return { provider, session, refusals };
    } catch (error) {
      await session?.release();
      const cause = (error as Error).message.trim().split('\n')[0]!;
      const isAbsent = /cannot open shared object|failed to load|not found/i.test(cause);
      refusals.push(`${provider}: ${isAbsent && wanted === 'auto' ? 'not installed' : cause}`);
    }
  }
  return { provider: 'cpu', session: cpu, refusals };
}
