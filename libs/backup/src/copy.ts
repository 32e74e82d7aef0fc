import { createHash } from 'node:crypto';
import { digestOf, isMissing, type Digest, type ObjectStore } from '@rima/storage';

export type Fault = 'missing' | 'altered';

class Altered extends Error {}

const AT_ONCE = 4;

async function* checked(
  content: AsyncIterable<Uint8Array>,
  sha256: string,
): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  for await (const chunk of content) {
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest('hex') !== sha256) throw new Altered();
}

export const orMissing = (error: unknown): 'missing' | Promise<never> =>
  isMissing(error) ? 'missing' : Promise.reject(error);

/** The copy appears only if it has the checksum. */
export async function copyIntact(
  [source, from]: [ObjectStore, string],
  [target, to]: [ObjectStore, string],
  { sha256 }: Digest,
): Promise<Fault | undefined> {
  const content = await source.read(from).catch(orMissing);
  if (content === 'missing') return content;
  return target
    .put(to, checked(content, sha256))
    .then(
      () => undefined,
      (error: unknown) => (error instanceof Altered ? 'altered' : Promise.reject(error)),
    )
    .finally(() => content.destroy());
}

export async function faultOf(
  store: ObjectStore,
  key: string,
  { bytes, sha256 }: Digest,
  sizeOnly = false,
): Promise<Fault | undefined> {
  const isIntact = sizeOnly
    ? store.size(key).then((size) => size === bytes)
    : store.read(key).then(async (content) => (await digestOf(content)).sha256 === sha256);
  return isIntact.then((intact) => (intact ? undefined : 'altered'), orMissing);
}

/** A few at a time, because most objects are small and a store is slow to answer. */
export async function forEach<Item>(
  items: AsyncGenerator<Item>,
  use: (item: Item) => Promise<void>,
): Promise<void> {
  const lanes = Array.from({ length: AT_ONCE }, async () => {
    for await (const item of items) await use(item);
  });
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
}
