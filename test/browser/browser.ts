import { chromium } from 'playwright-core';
import { existsSync } from 'node:fs';

const SYSTEM_BROWSERS = ['/usr/bin/chromium', '/usr/bin/chromium-browser'];

/** RIMA_TEST_BROWSER, else the system's Chromium, else Google Chrome. It must play H.264. */
export async function openBrowser(url: string, args: string[] = []) {
  const executablePath = process.env.RIMA_TEST_BROWSER ?? SYSTEM_BROWSERS.find(existsSync);
  const browser = await chromium.launch({
    ...(executablePath ? { executablePath } : { channel: 'chrome' }),
    // An emulated GPU is slower than none.
    args: ['--disable-gpu', ...args],
  });
  /** Script errors, and requests to anywhere but the server. */
  const faults: string[] = [];

  /** With cookies of its own, as another person's browser has. */
  async function newPage() {
    const page = await browser.newPage({ baseURL: url, viewport: { width: 1320, height: 900 } });
    page.setDefaultTimeout(Number(process.env.RIMA_TEST_WAIT_MS ?? 120_000));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => {
      if (/Content Security Policy/.test(message.text())) faults.push(message.text());
    });
    page.on('request', (request) => {
      if (/^http/.test(request.url()) && !request.url().startsWith(url)) faults.push(request.url());
    });
    return page;
  }
  return { page: await newPage(), newPage, faults, close: () => browser.close() };
}
