import type { Readable } from 'node:stream';

export interface Digest {
  readonly bytes: number;
  readonly sha256: string;
}

/** Both ends are included, as in HTTP. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export interface Upload {
  readonly key: string;
  readonly id: string;
}

/** The upload is finished, or was given up. */
export class UploadEnded extends Error {}

/** An object that arrives in numbered parts, in any order and over any time. */
export interface PartedUploads {
  begin(key: string): Promise<Upload>;
  /** The size of each part that is there, by its number. */
  arrived(upload: Upload): Promise<Map<number, number> | 'joined' | 'lost'>;
  /** A short-lived address that takes the part, if the store has an address of its own. */
  directUrl(upload: Upload, number: number): Promise<string | undefined>;
  /** If the content throws, no part appears. */
  put(upload: Upload, number: number, content: AsyncIterable<Uint8Array>): Promise<void>;
  /** Makes the object, and removes the parts. */
  join(upload: Upload, count: number): Promise<void>;
  /** The uploads that were begun, and neither joined nor discarded. */
  unfinished(): AsyncIterable<Upload & { readonly begunAt: Date }>;
  /** Removes the parts of each unfinished upload to this key, and never an object. */
  discard(key: string): Promise<void>;
}

/** Keys are made of ids and fixed words, joined by slashes. They hold no identity. */
export interface ObjectStore {
  readonly parts: PartedUploads;
  /** Streams the content in. If it throws part-way, no object appears. */
  put(key: string, content: AsyncIterable<Uint8Array>): Promise<Digest>;
  read(key: string, range?: ByteRange): Promise<Readable>;
  size(key: string): Promise<number>;
  /** All that lie under a folder; none, if it was never made. */
  keys(folder: string): Promise<string[]>;
  /** Makes the object readable at a local path, as a link or a copy. */
  placeAt(key: string, path: string): Promise<void>;
  /** Also removes the parts of an unfinished upload. */
  remove(key: string): Promise<void>;
  /** A short-lived address that downloads the object with no sign-in. */
  downloadUrl(key: string, fileName: string): Promise<string>;
}

export const DOWNLOAD_URL_SECONDS = 300;
export const PART_URL_SECONDS = 900;
