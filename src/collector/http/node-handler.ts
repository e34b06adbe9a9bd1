import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { Refusal } from '../refusal.js';
import { type Answer, type Call, notFound, type Respond } from './exchange.js';

/** What Express adds to a request. */
type Mounted = IncomingMessage & { originalUrl?: string; body?: unknown };

function readBody(request: Mounted): ReturnType<Call['body']> {
  // Destroying the request would take the socket, and the 413, with it.
  if (!request.readableEnded) return request.iterator({ destroyOnReturn: false });
  const { body } = request;
  if (typeof body === 'string' || Buffer.isBuffer(body)) return [Buffer.from(body)];
  throw new Refusal(500, 'a body parser has read the request; mount the collector before it');
}

function toCall(request: Mounted): Call {
  const [path = '/', ...query] = (request.url ?? '/').split('?');
  // `app.use('/logs', handler)` takes the whole path off.
  const mountedAt =
    request.method !== 'GET' &&
    path === '/' &&
    /\/(logs|sessions)(?=\/?(\?|$))/.exec(request.originalUrl ?? '');
  return {
    method: request.method ?? 'GET',
    path: mountedAt ? mountedAt[0] : path,
    query: new URLSearchParams(query.join('?')),
    header: (name) => request.headers[name]?.toString(),
    address: request.socket.remoteAddress,
    body: () => readBody(request),
  };
}

/** The viewer's addresses are relative, so its own must end in a slash. */
function addSlash({ method, url, originalUrl = '' }: Mounted): Answer | undefined {
  const folder = method === 'GET' && url === '/' && /[^/]+$/.exec(originalUrl)?.[0];
  return folder ? { status: 308, headers: { location: `./${folder}/` } } : undefined;
}

/** The collector as a listener for node:http, and as Express middleware. Never rejects. */
export async function handleNode(
  respond: Respond,
  request: IncomingMessage,
  response: ServerResponse,
  next?: () => void,
): Promise<void> {
  const answer = addSlash(request) ?? (await respond(toCall(request)));
  if (!answer && next) return next();
  const { status, headers, body } = answer ?? notFound();
  // A browser that is still sending doesn't read the answer.
  request.resume();
  if (response.headersSent) return;
  response.writeHead(status, headers);
  if (typeof body !== 'function') return void response.end(body);
  if (request.method === 'HEAD') return void response.end();
  const gone = new AbortController();
  response.once('close', () => gone.abort()).flushHeaders();
  // A failure destroys the response, which tells the client that it is incomplete.
  await pipeline(body(gone.signal), response).catch(() => {});
}
