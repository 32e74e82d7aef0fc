import { ACCOUNT, Client } from '../support/client.js';
import { planDeployment } from '../support/deployment.js';

/** A running deployment with its first account, and no worker yet. */
export async function startDeployment(onEnd) {
  const site = await planDeployment();
  onEnd(() => site.stop(), 60_000);
  await site.startServices();
  await site.startRima();
  const user = new Client(site.url);
  await user.post('/setup', { ...ACCOUNT, code: site.env.RIMA_SETUP_CODE });
  return { site, user };
}
