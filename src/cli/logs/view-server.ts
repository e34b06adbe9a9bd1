import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

const FIRST_PORT = 20_000;
const PORT_COUNT = 12_000;
const CONTENT_TYPES = {
  html: 'text/html',
  script: 'text/javascript',
  json: 'application/json',
  ndjson: 'application/x-ndjson',
};

/** What is served at one path: a text, or a stream that ends when `signal` says that its reader left. */
export interface Route {
  type: keyof typeof CONTENT_TYPES;
  body: string | ((query: URLSearchParams, signal: AbortSignal) => AsyncIterable<string>);
}

async function answer(
  { type, body }: Route,
  query: URLSearchParams,
  response: ServerResponse,
): Promise<void> {
  response.writeHead(200, {
    'content-type': `${CONTENT_TYPES[type]}; charset=utf-8`,
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    'cross-origin-resource-policy': 'same-origin',
  });
  if (typeof body === 'string') return void response.end(body);
  const left = new AbortController();
  response.on('close', () => left.abort());
  for await (const text of body(query, left.signal)) {
    if (left.signal.aborted) return;
    if (!response.write(text)) await once(response, 'drain', { signal: left.signal });
  }
  response.end();
}

/** The port that `key` always gets, below those that the system gives out. */
export function portFor(key: string): number {
  return FIRST_PORT + (createHash('sha256').update(key).digest().readUInt32BE() % PORT_COUNT);
}

/** Serves the routes on loopback, and gives the address. */
export async function serve(routes: Map<string, Route>, port: number): Promise<string> {
  const server = createServer(({ headers, url = '' }, response) => {
    const [path = '', query] = url.split(/\?(.*)/s);
    const route = routes.get(path);
    // Another name in the Host header is a site that has pointed its own name at this machine.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? ''))
      response.writeHead(403).end();
    else if (!route) response.writeHead(404).end();
    else answer(route, new URLSearchParams(query), response).catch(() => response.destroy());
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(
    (error: NodeJS.ErrnoException) => {
      const reason = error.code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${error.code})`;
      throw new Error(`Port ${port} ${reason}. Choose another, or leave --port out.`);
    },
  );
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}
