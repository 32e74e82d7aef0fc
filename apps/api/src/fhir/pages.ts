import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import { InputError } from '@rima/contracts';
import type { Asked } from './query.js';

/** Where a search goes on. It follows a row, so that what is added meanwhile shifts nothing. */
export interface Page {
  readonly asked: Asked;
  readonly after: { readonly place: string; readonly id: string; readonly part: string };
  readonly total?: number;
}

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

/** Seals pages, since a search may name a patient and a link is written to logs. */
export class PageSeal {
  private readonly key: Buffer;

  /** A page opens only for the same `scope`. */
  constructor(secret: string, scope: string) {
    this.key = createHmac('sha256', secret).update(`FHIR page 1 ${scope}`).digest();
  }

  seal(page: Page): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.key, nonce);
    const sealed = [cipher.update(JSON.stringify(page)), cipher.final()];
    return Buffer.concat([nonce, cipher.getAuthTag(), ...sealed]).toString('base64url');
  }

  open(text: string): Page {
    const bytes = Buffer.from(text, 'base64url');
    const head = NONCE_BYTES + TAG_BYTES;
    try {
      const nonce = bytes.subarray(0, NONCE_BYTES);
      const cipher = createDecipheriv(CIPHER, this.key, nonce, { authTagLength: TAG_BYTES });
      cipher.setAuthTag(bytes.subarray(NONCE_BYTES, head));
      const opened = Buffer.concat([cipher.update(bytes.subarray(head)), cipher.final()]);
      return JSON.parse(String(opened)) as Page;
    } catch {
      throw new InputError("_page is damaged, or another search's. Start the search again.");
    }
  }
}
