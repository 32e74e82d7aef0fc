import { randomBytes } from 'node:crypto';
import type { RequestListener } from 'node:http';
import type { Settings } from '@rima/settings';

const POLICY = 'content-security-policy';

/** Sets the headers that confine a page. Only scripts that bear this request's nonce, or are Rima's files, run. */
export function pageGuards({ s3, publicUrl }: Settings): RequestListener {
  const store = s3 ? ` ${new URL(s3.publicUrl ?? s3.url).origin}` : '';
  return (request, response) => {
    const nonce = randomBytes(16).toString('base64');
    const policy =
      `default-src 'self'; script-src 'self' 'nonce-${nonce}'; style-src 'self' 'unsafe-inline'; ` +
      `connect-src 'self'${store}; img-src 'self' data: blob:; media-src 'self' blob:; ` +
      "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
    // Next takes the nonce of its own scripts from the request's policy.
    Object.assign(request.headers, { [POLICY]: policy, 'x-nonce': nonce });
    response.setHeader(POLICY, policy);
    response.setHeader('X-Content-Type-Options', 'nosniff');
    response.setHeader('Referrer-Policy', 'same-origin');
    response.setHeader('Permissions-Policy', 'microphone=(self), camera=(), geolocation=()');
    if (publicUrl?.startsWith('https:'))
      response.setHeader('Strict-Transport-Security', 'max-age=31536000');
  };
}
