import { resolve } from 'node:path';
import type { File, Group } from 'h5wasm/node';

/** Of the oldest layout, which every reader knows. Deflate is the only filter that needs no plug-in. */
export async function writeHdf5(path: string, fill: (file: File) => Promise<void>): Promise<void> {
  const h5 = await import('h5wasm/node');
  (await h5.ready).activate_throwing_error_handler();
  const file = new h5.File(resolve(path), 'w', { libver: ['earliest', 'v108'] });
  try {
    await fill(file);
  } finally {
    file.close();
  }
}

/** Of a fixed length, as PyTables wants it. */
export function setText(owner: Pick<Group, 'create_attribute'>, name: string, text: string): void {
  owner.create_attribute(name, text, [], `S${Buffer.byteLength(text)}`);
}
