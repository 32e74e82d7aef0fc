import { createHash } from 'node:crypto';
import { until } from './processes.js';

export const ACCOUNT = {
  siteName: 'Voice clinic',
  name: 'Test user',
  email: 'user@example.org',
  password: 'a password for tests',
};

const ENDINGS = { video: 'mp4', audio: 'wav', sidecar: 'meta' };

export const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

/** Uses the API as a script would. */
export class Client {
  cookie = '';

  constructor(
    public url: string,
    public headers = {},
  ) {}

  async send(method: string, path: string, content?: object, headers = {}) {
    const isBytes = content instanceof Uint8Array;
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      headers: {
        cookie: this.cookie,
        'content-type': isBytes ? 'application/octet-stream' : 'application/json',
        ...this.headers,
        ...headers,
      },
      body: isBytes ? content : content && JSON.stringify(content),
    });
    const cookies = response.headers.getSetCookie().map((cookie) => cookie.split(';')[0]);
    if (cookies.length > 0) this.cookie = cookies.join('; ');
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = response.headers.get('content-type')?.startsWith('application/json');
    const body = isJson ? JSON.parse(bytes.toString()) : bytes;
    return { status: response.status, headers: response.headers, body, bytes };
  }

  /** The answer's body; throws if the request is refused. */
  async ok(method: string, path: string, content?: object) {
    const { status, body } = await this.send(method, path, content);
    if (status >= 300) throw new Error(`${method} ${path}: ${status} ${JSON.stringify(body)}`);
    return body;
  }

  get = (path: string) => this.ok('GET', path);
  post = (path: string, body = {}) => this.ok('POST', path, body);

  async newSession() {
    const patient = await this.post('/patients', { familyName: 'P-001' });
    return this.post(`/patients/${patient.id}/sessions`, { date: '2026-03-04' });
  }

  async announce(files: Record<string, Uint8Array>, details = {}) {
    const session = await this.newSession();
    const announced = Object.entries(files).map(([role, { length }]) => [
      role,
      { fileName: `P-001 take.${ENDINGS[role]}`, bytes: length },
    ]);
    return this.post(`/sessions/${session.id}/recordings`, {
      ...Object.fromEntries(announced),
      ...details,
    });
  }

  async upload(files: Record<string, Uint8Array>, details = {}) {
    const { id, assets } = await this.announce(files, details);
    await Promise.all(
      assets.map((asset) => this.ok('PUT', `/assets/${asset.id}/content`, files[asset.role])),
    );
    return this.get(`/recordings/${id}`);
  }

  finished(analysis: { id: string }) {
    return until(async () => {
      const state = await this.get(`/analyses/${analysis.id}`);
      return ['done', 'failed'].includes(state.status) && state;
    });
  }
}
