import { partsOf } from '@rima/contracts';
import { Client, sha256 } from './client.js';

/** A paired agent's token, used as a script would. */
export async function addAgent(admin: Client, name = 'Test room') {
  const { id, code } = await admin.post('/site/agents', { name });
  const { token } = await new Client(admin.url).post('/agent/pair', { code });
  return Object.assign(new Client(admin.url, { authorization: `Bearer ${token}` }), { id });
}

export const checksumsOf = (content: Buffer) =>
  partsOf(content.length).map(({ start, bytes }) => sha256(content.subarray(start, start + bytes)));

export const takeOf = (id: string, patient: object, video: Buffer) => ({
  id,
  patient,
  date: '2026-03-04',
  files: [{ role: 'video', fileName: 'take.avi', bytes: video.length, sha256: sha256(video) }],
});
