import { BACKGROUND_HEADER, SITE_HEADER } from '@rima/contracts';

const SITE_KEY = 'rima.site';
let isActive = true;

/** The next request puts off the idle time-out. Others, such as those that poll, do not. */
export function noteActivity(): void {
  isActive = true;
}

/** Each tab keeps its own site; a new one starts with the last that was chosen. */
export function workAt(siteId: string): void {
  for (const storage of [sessionStorage, localStorage]) storage.setItem(SITE_KEY, siteId);
}

export function requestHeaders(): Record<string, string> {
  const site = sessionStorage.getItem(SITE_KEY) ?? localStorage.getItem(SITE_KEY);
  const headers = {
    ...(site && { [SITE_HEADER]: site }),
    ...(!isActive && { [BACKGROUND_HEADER]: '1' }),
  };
  isActive = false;
  return headers;
}
