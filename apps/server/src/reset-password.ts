import { readSettings } from '@rima/settings';
import { withDatabase } from './running.js';

export async function resetPassword(email: string, options: { data?: string }): Promise<void> {
  const settings = readSettings(options);
  await withDatabase(settings, async (url) => {
    const { path } = await (await import('@rima/api')).rescueLink(url, email);
    console.log(`${settings.publicUrl ?? `http://127.0.0.1:${settings.port}`}${path}`);
    console.error(
      'The link works once, within a day. If the server has another address, put that before /reset.',
    );
  });
}
