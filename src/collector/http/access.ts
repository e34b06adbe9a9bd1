import { isLoopback, isSecret } from '../guards.js';
import type { Settings } from '../options.js';
import { Refusal } from '../refusal.js';
import type { Answer, Call } from './exchange.js';

const PREFLIGHT_SECONDS = 7200;

function matches(origin: string, allowed: string): boolean {
  if (allowed === '*' || allowed === origin) return true;
  const [scheme = '', domain] = allowed.split('*');
  return domain !== undefined && origin.startsWith(scheme) && origin.endsWith(domain);
}

/** Refuses a page that may not send, and gives the CORS headers for one that may. */
export function checkOrigin(call: Call, { origins }: Settings): Record<string, string> {
  const origin = call.header('origin');
  if (origin === undefined) return {};
  const isAllowed =
    // Comparing Origin with Host would let in a name that was rebound to this machine. Browsers
    // send this header only over https and to localhost, where that can't be done.
    call.header('sec-fetch-site') === 'same-origin' ||
    (origins
      ? origins.some((allowed) => matches(origin, allowed))
      : URL.canParse(origin) && isLoopback(new URL(origin).hostname));
  if (!isAllowed) {
    throw new Refusal(403, `the origin ${origin} may not send; add it to the collector's origins`);
  }
  return { 'access-control-allow-origin': origin, 'access-control-expose-headers': 'Retry-After' };
}

/** The answer to a preflight from an allowed origin. An app may add any header of its own. */
export const preflight = (call: Call): Answer => ({
  status: 204,
  headers: {
    'access-control-allow-methods': 'POST',
    'access-control-allow-headers': call.header('access-control-request-headers') ?? '',
    'access-control-allow-private-network': 'true',
    'access-control-max-age': `${PREFLIGHT_SECONDS}`,
  },
});

const bearer = (call: Call): string | undefined =>
  /^Bearer +(\S+)$/i.exec(call.header('authorization') ?? '')?.[1];

const unauthorised = (message: string): Refusal =>
  new Refusal(401, message, { 'www-authenticate': 'Bearer' });

export function checkIngestKey(call: Call, { ingestKeys }: Settings): void {
  if (!ingestKeys.length) return;
  const offered = [bearer(call), call.header('x-logspool-key'), call.query.get('key')];
  if (!ingestKeys.some((key) => offered.some((given) => isSecret(given, key)))) {
    throw unauthorised('the ingest key is missing or wrong');
  }
}

/** Whether the call has the token that also gives orders, adds maps and erases. */
export const mayChange = (call: Call, { readToken }: Settings): boolean =>
  readToken !== undefined && isSecret(bearer(call), readToken);

/** Loopback gets no exception: a reverse proxy on this machine looks just like a local user. */
export function checkToken(call: Call, path: string, settings: Settings): void {
  const { readToken, readOnlyToken, mapsToken } = settings;
  if (mapsToken && isSecret(bearer(call), mapsToken)) {
    if (call.method === 'POST' && path === '/api/maps') return;
    throw new Refusal(403, 'this token may only add source maps');
  }
  if (!readToken && !readOnlyToken) {
    throw new Refusal(403, 'reading is off, since the collector has no readToken');
  }
  if (mayChange(call, settings)) return;
  if (!readOnlyToken || !isSecret(bearer(call), readOnlyToken)) {
    throw unauthorised('the read token is missing or wrong');
  }
  if (call.method === 'POST') throw new Refusal(403, 'this token may only read');
}
