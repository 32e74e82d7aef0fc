import { ACCOUNT, Client } from './client.js';

export const secretOf = (link: { path: string }) => link.path.split('#')[1];

/** A new account by an invitation's link, signed in. */
export async function join(url: string, link: { path: string }, name: string) {
  const client = new Client(url);
  await client.post('/auth/join', { secret: secretOf(link), name, password: ACCOUNT.password });
  const { user } = await client.get('/me');
  return Object.assign(client, { id: user.id, email: user.email });
}

const addressOf = (name: string) => `${name.toLowerCase().replaceAll(' ', '-')}@example.org`;

/** @param place `/site`, or `/studies/ID` */
export async function addPerson(by: Client, place: string, role: string, name: string) {
  const link = await by.post(`${place}/invitations`, { email: addressOf(name), role });
  return join(by.url, link, name);
}

/** Resolves to its first admin. */
export async function addSite(operator: Client, name: string) {
  const admin = `Admin of ${name}`;
  const site = await operator.post('/sites', { name, adminEmail: addressOf(admin) });
  return Object.assign(await join(operator.url, site.invitation, admin), { siteId: site.id });
}

export async function addToken(by: Client, place: string, role?: string) {
  const { id, secret } = await by.post(`${place}/tokens`, { name: 'Test script', role });
  const headers = { authorization: `Bearer ${secret}` };
  return Object.assign(new Client(by.url, headers), { id, secret });
}

export const SMALL_STUDY = {
  name: 'Test study',
  scales: ['grbas.grade'],
  arms: [{ name: 'Test arm' }],
  timepoints: [{ name: 'Test timepoint', day: 0, daysBefore: 7, daysAfter: 7 }],
};
