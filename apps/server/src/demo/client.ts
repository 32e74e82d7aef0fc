import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { LinkDto, RecordingDto } from '@rima/contracts';

/** One of the demo's accounts, which uses the API as any script would. */
export class DemoClient {
  private cookie = '';

  constructor(
    private readonly url: string,
    readonly name: string,
    private readonly password: string,
  ) {}

  get account(): { name: string; email: string; password: string } {
    const { name, password } = this;
    return {
      name: `Demo ${name}`,
      email: `${name.toLowerCase().replace(' ', '-')}@example.org`,
      password,
    };
  }

  async send<Answer = void>(method: string, path: string, body?: object): Promise<Answer> {
    const text = (await this.bytes(path, method, body)).toString();
    return (text ? JSON.parse(text) : undefined) as Answer;
  }

  async bytes(path: string, method = 'GET', body?: object): Promise<Buffer> {
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      headers: { cookie: this.cookie, 'content-type': 'application/json' },
      body: body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    this.cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? this.cookie;
    return Buffer.from(await response.arrayBuffer());
  }

  async join({ path }: LinkDto): Promise<this> {
    const { name, password } = this.account;
    await this.send('POST', '/auth/join', { secret: path.split('#')[1], name, password });
    return this;
  }

  async upload(
    sessionId: string,
    paths: Record<'video' | 'audio' | 'sidecar', string>,
  ): Promise<void> {
    const contents = new Map<string, Buffer>();
    const announced: Record<string, object> = {};
    for (const [role, path] of Object.entries(paths)) {
      contents.set(role, await readFile(path));
      announced[role] = { fileName: basename(path), bytes: contents.get(role)!.length };
    }
    const { assets } = await this.send<RecordingDto>(
      'POST',
      `/sessions/${sessionId}/recordings`,
      announced,
    );
    for (const { id, role } of assets)
      await this.send('PUT', `/assets/${id}/content`, contents.get(role));
  }
}
