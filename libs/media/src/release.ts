import { MessageChannel } from 'node:worker_threads';

/** A closed port takes what is handed to it, and drops it. */
const sink = new MessageChannel().port1;
sink.close();

/**
 * Frees an array's memory now and leaves the array empty, unless it is only a part of its buffer.
 * Left to the collector, every 64 MB of spent frames would cost a pass over the whole heap.
 */
export function release({ buffer, byteLength }: ArrayBufferView): void {
  if (byteLength === 0 || byteLength < buffer.byteLength) return;
  sink.postMessage(null, [buffer as ArrayBuffer]);
}
