import { outsideZone } from './outside-zone.js';
import { pageState } from './page-state.js';

/** `fetch` for logspool's own requests, which a network capture lets by. */
export function ownFetch(url: string | URL, init?: RequestInit): Promise<Response> {
  const page = pageState();
  page.fetching = true;
  try {
    return outsideZone(() => fetch(url, init));
  } finally {
    page.fetching = false;
  }
}
