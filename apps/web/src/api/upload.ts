import { partsOf, type UploadState } from '@rima/contracts';
import { ApiError, noAnswer, post, refusal } from './client';
import { noteActivity } from './headers';

export interface Progress {
  readonly stage: 'reading' | 'sending' | 'waiting' | 'checking';
  readonly bytes: number;
}

/** The server or the way to it is down, for however long. */
const OUTAGES = [0, 502, 503, 504];
/** An address has run out, an upload was begun anew, a part was damaged, or the server slipped. */
const MISHAPS = [403, 404, 422, 500];
const MOST_MISHAPS = 3;
const SILENCE_MS = 60_000;
const LONGEST_PAUSE_MS = 10_000;

/** Sends the parts that the server lacks, and so goes on where any earlier try has stopped. */
export async function sendFile(
  assetId: string,
  file: Blob,
  report: (progress: Progress) => void,
): Promise<void> {
  const warn = (event: Event): void => event.preventDefault();
  window.addEventListener('beforeunload', warn);
  try {
    await sendParts(assetId, file, await checksumsOf(file, report), report);
  } finally {
    window.removeEventListener('beforeunload', warn);
  }
}

async function sendParts(
  assetId: string,
  file: Blob,
  parts: string[],
  report: (progress: Progress) => void,
): Promise<void> {
  let [bytes, furthest, failures, mishaps] = [0, 0, 0, 0];
  for (;;) {
    try {
      noteActivity();
      const state = await post<UploadState>(`/assets/${assetId}/upload`, { parts });
      if (state.stored) return;
      bytes = state.arrivedBytes;
      // The pages may talk to their own server only, so not to an object store.
      for (const { start, bytes: size, relayUrl } of state.wanted) {
        const onSent = (sent: number): void => report({ stage: 'sending', bytes: bytes + sent });
        await put(relayUrl, await read(file.slice(start, start + size)), onSent);
        bytes += size;
        if (bytes > furthest) [furthest, failures, mishaps] = [bytes, 0, 0];
      }
      if (bytes === file.size) report({ stage: 'checking', bytes });
    } catch (error) {
      const status = error instanceof ApiError ? error.status : NaN;
      const isPassing =
        OUTAGES.includes(status) || (MISHAPS.includes(status) && ++mishaps <= MOST_MISHAPS);
      if (!isPassing) throw error;
      report({ stage: 'waiting', bytes });
      const pauseMs = Math.min(LONGEST_PAUSE_MS, 500 * 2 ** failures++);
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
  }
}

/** Read apart from the request, where a lost file would pass for a lost connection. */
function read(piece: Blob): Promise<ArrayBuffer> {
  return piece.arrayBuffer().catch(() => {
    throw new Error('The file has been moved or changed, or its disk is gone. Choose it again.');
  });
}

async function checksumsOf(file: Blob, report: (progress: Progress) => void): Promise<string[]> {
  const checksums = [];
  for (const { start, bytes } of partsOf(file.size)) {
    report({ stage: 'reading', bytes: start });
    const digest = await sha256(await read(file.slice(start, start + bytes)));
    checksums.push(Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join(''));
  }
  return checksums;
}

/** Browsers keep their own from a page that came over plain HTTP. */
async function sha256(content: ArrayBuffer): Promise<Uint8Array> {
  if (isSecureContext) return new Uint8Array(await crypto.subtle.digest('SHA-256', content));
  return (await import('@noble/hashes/sha2.js')).sha256(new Uint8Array(content));
}

/** Unlike fetch, XMLHttpRequest tells how far it has come. */
function put(url: string, content: ArrayBuffer, onSent: (bytes: number) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    let silence = 0;
    const watch = (): void => {
      clearTimeout(silence);
      silence = window.setTimeout(() => request.abort(), SILENCE_MS);
    };
    request.upload.onprogress = ({ loaded }) => {
      watch();
      noteActivity();
      onSent(loaded);
    };
    request.onloadend = () => {
      clearTimeout(silence);
      if (request.status === 204) resolve();
      else reject(request.status ? refusal(request.status, request.responseText) : noAnswer());
    };
    request.open('PUT', url);
    request.send(new Blob([content]));
    watch();
  });
}
