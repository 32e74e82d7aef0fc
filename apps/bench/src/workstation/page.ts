import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { chromium, type Browser, type Page } from 'playwright-core';

const MOVES = 300;
const PICTURE_PLOTS = 3;

type Scrub = Record<'frames shown' | 'tasks' | 'longest task ms', number>;

interface TraceEvent {
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  /** In microseconds. */
  readonly dur?: number;
  readonly args?: { readonly name?: string };
}

/** Every task of the page's main thread, from the browser's own trace. */
async function traced(browser: Browser, page: Page, work: () => Promise<void>): Promise<Scrub> {
  await page.evaluate(`globalThis.watcher?.disconnect(); globalThis.shown = 0;
    globalThis.watcher = new MutationObserver(() => shown++);
    watcher.observe(document.querySelector('.frame-number'), { subtree: true, characterData: true })`);
  await browser.startTracing(page, { categories: ['toplevel'] });
  await work();
  const { traceEvents } = JSON.parse(String(await browser.stopTracing())) as {
    traceEvents: TraceEvent[];
  };
  const main = new Set(
    traceEvents
      .filter(({ args }) => args?.name === 'CrRendererMain')
      .map(({ pid, tid }) => `${pid} ${tid}`),
  );
  const tasks = traceEvents.filter(
    ({ name, pid, tid }) => name.endsWith('RunTask') && main.has(`${pid} ${tid}`),
  );
  if (tasks.length === 0) throw new Error('The trace holds no task');
  const longest = tasks.reduce((most, { dur = 0 }) => Math.max(most, dur), 0);
  return {
    'frames shown': await page.evaluate<number>('shown'),
    tasks: tasks.length,
    'longest task ms': Math.round(longest / 100) / 10,
  };
}

/** From one end of the recording to the other, with a move in each 60th of a second. */
async function scrub(page: Page): Promise<void> {
  const { x, y, width } = (await page
    .getByRole('figure', { name: 'Whole recording' })
    .locator('.pointing')
    .boundingBox())!;
  await page.mouse.move(x + 1, y + 9);
  await page.mouse.down();
  for (let move = 1; move <= MOVES; move++)
    await Promise.all([page.mouse.move(x + (width * move) / MOVES, y + 9), setTimeout(16)]);
  await page.mouse.up();
}

export async function measurePage(
  url: string,
  { email, password }: { email: string; password: string },
  recordingId: string,
): Promise<{ bytes: number; scrubs: Record<string, Scrub> }> {
  const executablePath =
    process.env.RIMA_TEST_BROWSER ??
    ['/usr/bin/chromium', '/usr/bin/chromium-browser'].find(existsSync);
  const browser = await chromium.launch(
    executablePath ? { executablePath } : { channel: 'chrome' },
  );
  try {
    const page = await browser.newPage({ baseURL: url, viewport: { width: 1440, height: 1100 } });
    await page.request.post('/api/v1/auth/sign-in', { data: { email, password } });
    const network = await page.context().newCDPSession(page);
    let received = 0;
    network.on(
      'Network.loadingFinished',
      ({ encodedDataLength }) => (received += encodedDataLength),
    );
    await network.send('Network.enable');
    await page.goto(`/recordings/${recordingId}`);
    for (const part of ['.frame-number', '[aria-label=Audio] path.trace'])
      await page.locator(part).first().waitFor({ state: 'attached' });
    await page
      .locator('.plot image')
      .nth(PICTURE_PLOTS - 1)
      .waitFor();
    await page.waitForLoadState('networkidle');
    const bytes = received;
    await network.detach();

    const press = (name: string): Promise<void> =>
      page.getByRole('button', { name, exact: true }).click();
    const close = await traced(browser, page, () => scrub(page));
    await page.getByLabel('Frame', { exact: true }).fill('0');
    await page.getByLabel('Playback speed').selectOption('120');
    const playing = await traced(browser, page, () =>
      press('Play')
        .then(() => setTimeout(5000))
        .then(() => press('Pause')),
    );
    for (let zoom = 0; zoom < 4; zoom++) await press('Zoom out');
    const wide = await traced(browser, page, () => scrub(page));
    const whole = await traced(browser, page, () => press('All').then(() => scrub(page)));
    return {
      bytes,
      scrubs: {
        'Scrubbing, 8 cycles plotted': close,
        'Scrubbing, 128 cycles': wide,
        'Scrubbing, all plotted': whole,
        'Playing 5 s at 120 frames a second': playing,
      },
    };
  } finally {
    await browser.close();
  }
}
