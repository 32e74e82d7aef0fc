import { createHmac, timingSafeEqual } from 'node:crypto';
import {
  DOWNLOAD_URL_SECONDS,
  PART_URL_SECONDS,
  type Digest,
  type Upload,
} from './object-store.js';

interface Signed {
  /** Seconds since 1970. */
  readonly expires: number;
  readonly signature: string;
}

export interface SignedDownload extends Signed {
  readonly key: string;
  readonly name: string;
}

type NamedPart = Upload & Digest & { readonly number: number };
export type SignedPart = Signed & NamedPart;

const partWords = ({ key, id, number, bytes, sha256 }: NamedPart): unknown[] => [
  'part',
  key,
  id,
  number,
  bytes,
  sha256,
];

/** Signs the addresses that the API serves with no sign-in. */
export class UrlSigner {
  constructor(private readonly secret: string) {}

  url(key: string, name: string): string {
    const signed = this.sign(['download', key, name], DOWNLOAD_URL_SECONDS);
    return `/api/v1/objects?${queryOf({ key, name, ...signed })}`;
  }

  accepts(download: SignedDownload): boolean {
    return this.isValid(['download', download.key, download.name], download);
  }

  /** It takes only the content that is named. */
  partUrl(part: NamedPart): string {
    const signed = this.sign(partWords(part), PART_URL_SECONDS);
    return `/api/v1/objects/parts?${queryOf({ ...part, ...signed })}`;
  }

  acceptsPart(part: SignedPart): boolean {
    return this.isValid(partWords(part), part);
  }

  private sign(words: unknown[], seconds: number): Signed {
    const expires = Math.floor(Date.now() / 1000) + seconds;
    return { expires, signature: this.signature(words, expires) };
  }

  private isValid(words: unknown[], { expires, signature }: Signed): boolean {
    const expected = Buffer.from(this.signature(words, expires));
    const given = Buffer.from(signature);
    const genuine = given.length === expected.length && timingSafeEqual(given, expected);
    return genuine && Date.now() / 1000 < expires;
  }

  private signature(words: unknown[], expires: number): string {
    const message = JSON.stringify([...words, expires]);
    return createHmac('sha256', this.secret).update(message).digest('hex');
  }
}

function queryOf(fields: Record<string, string | number>): URLSearchParams {
  return new URLSearchParams(
    Object.entries(fields).map(([name, value]): [string, string] => [name, String(value)]),
  );
}
