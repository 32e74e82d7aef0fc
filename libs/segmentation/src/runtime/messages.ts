import type { Provider, Size } from '@rima/contracts';

export interface Start {
  readonly model: Uint8Array;
  readonly provider: Provider;
  /** Every provider, in the order of preference. */
  readonly order: readonly Provider[];
  /** Whether to check that the model takes and gives what Rima expects. */
  readonly isForeign: boolean;
}

export interface Started {
  readonly provider: string;
  readonly runtime: string;
  readonly refusals: readonly string[];
}

/** Null ends the thread. */
export type Request = (Size & { readonly pictures: Float32Array<ArrayBuffer> }) | null;

/** One for the start, then one for each request, in order. */
export type Reply<Value> = { readonly value: Value } | { readonly error: string };
