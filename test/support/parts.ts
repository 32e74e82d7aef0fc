import { checksumsOf } from './agents.js';

/** Sends a file as the pages and the agent do: in parts, straight to the store. */
export async function sendInParts(user, asset: { id: string }, content: Buffer) {
  const parts = checksumsOf(content);
  for (;;) {
    const { stored, wanted } = await user.post(`/assets/${asset.id}/upload`, { parts });
    if (stored) return;
    for (const { url, start, bytes } of wanted) {
      const body = content.subarray(start, start + bytes);
      const answer = await fetch(new URL(url, user.url), { method: 'PUT', body });
      if (!answer.ok) throw new Error(`PUT of a part: ${answer.status} ${await answer.text()}`);
    }
  }
}
