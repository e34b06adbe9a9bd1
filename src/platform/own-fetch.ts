import { outsideZone } from './outside-zone.js';
import { pageState } from './page-state.js';

/** `fetch` for logspool's own requests, which a network capture lets by. */
export function ownFetch(url: string | URL, init?: RequestInit): Promise<Response> {
  const page = pageState();
  const ownUrls = page.ownUrls ?? [];
  const forget = (): unknown => ownUrls.splice(ownUrls.indexOf(`${url}`), 1);
  page.ownUrls = ownUrls;
  ownUrls.push(`${url}`);
  page.fetching = true;
  try {
    return outsideZone(() =>
      new Promise<Response>((resolve) => resolve(fetch(url, init))).finally(forget),
    );
  } finally {
    page.fetching = false;
  }
}
