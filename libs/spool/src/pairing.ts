import { join } from 'node:path';
import { InputError, pairingSchema } from '@rima/contracts';
import { z } from 'zod';
import { explainDisk, readJson, writeJson } from './disk.js';
import { Api, NoAnswer, Refusal } from './http.js';

const PATIENCE_MS = 20_000;

const keptSchema = pairingSchema.extend({
  server: z.url(),
  /** Takes from before this time are another site's. */
  since: z.string(),
});
export type KeptPairing = z.infer<typeof keptSchema>;

const pathIn = (folder: string): string => join(folder, 'pairing.json');

export async function readPairing(folder: string): Promise<KeptPairing | null> {
  return keptSchema.safeParse(await readJson(pathIn(folder))).data ?? null;
}

export function keepPairing(folder: string, pairing: KeptPairing): Promise<void> {
  return writeJson(pathIn(folder), pairing).catch((error: unknown) => {
    throw explainDisk(error, folder);
  });
}

/** Takes the address of any of the server's pages, or its bare name. */
export function originOf(address: string): string {
  const full = address.includes('://') ? address : `https://${address}`;
  if (URL.canParse(full) && /^https?:/i.test(full)) return new URL(full).origin;
  throw new InputError(`"${address}" is not a server's address, such as https://rima.example.org.`);
}

export async function swapCode(address: string, code: string): Promise<Omit<KeptPairing, 'since'>> {
  const server = originOf(address.trim());
  try {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    return {
      ...(await new Api(server).ask('/agent/pair', { code }, pairingSchema, signal)),
      server,
    };
  } catch (error) {
    if (error instanceof Refusal) throw new InputError(error.message);
    if (!(error instanceof NoAnswer)) throw error;
    throw new InputError(`${error.message} Give the address at which you open Rima in a browser.`);
  }
}
