import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

/** A real OpenID provider on loopback, whose pages take any name with any password. */
export async function startIdentityProvider(rimaUrl: string) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const client = { client_id: 'rima', client_secret: 'a secret for tests' };
  const provider = new Provider(issuer, {
    clients: [{ ...client, redirect_uris: [`${rimaUrl}/api/v1/auth/sso/callback`] }],
    claims: { openid: ['sub'], profile: ['name'] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, name: `Test ${sub}` }) }),
  });
  server.on('request', provider.callback());

  /** Goes through the provider's pages. Resolves to the address that the browser is sent back to. */
  async function signIn(url: string, login: string) {
    const cookies = new Map();
    const forms = [{ prompt: 'login', login, password: 'any' }, { prompt: 'consent' }];
    while (url.startsWith(`${issuer}/`)) {
      const form = url.includes('/interaction/') && forms.shift();
      const { headers } = await fetch(url, {
        redirect: 'manual',
        headers: { cookie: [...cookies.values()].join('; ') },
        ...(form && { method: 'POST', body: new URLSearchParams(form) }),
      });
      for (const cookie of headers.getSetCookie())
        cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
      url = new URL(headers.get('location'), issuer).href;
    }
    return url;
  }

  return {
    settings: {
      RIMA_PUBLIC_URL: rimaUrl,
      RIMA_OIDC_ISSUER: issuer,
      RIMA_OIDC_CLIENT_ID: client.client_id,
      RIMA_OIDC_CLIENT_SECRET: client.client_secret,
    },
    signIn,
    stop: () => server.close().closeAllConnections(),
  };
}
