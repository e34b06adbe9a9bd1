import { shared } from '../loggers/spool.js';

/** `fetch` for logspool's own requests, which a network capture lets by. */
export function ownFetch(url: string | URL, init?: RequestInit): Promise<Response> {
  const state = shared();
  state.fetching = true;
  try {
    return fetch(url, init);
  } finally {
    state.fetching = false;
  }
}
