import { isLoopback } from '../collector/guards.js';
import { readState } from '../collector/journal/state-folder.js';
import { failure } from '../collector/errors.js';

export const DEFAULT_PORT = 4580;
export const DEFAULT_DIR = 'logs';

/** How commands on this machine find a folder's collector. A token that was given is not stored. */
export interface Access {
  url: string;
  token?: string;
}

/** For `parseArgs`. */
export const REMOTE_OPTIONS = { dir: { type: 'string' }, token: { type: 'string' } } as const;

export const REMOTE_USAGE = `  --dir FOLDER       with no URL: the collector that writes this folder; default ${DEFAULT_DIR}
  --token TOKEN      its read token (or LOGSPOOL_READ_TOKEN, or #token= in the URL)`;

/** A collector answered, and would answer the same again. */
export class RefusedError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** Makes a request of a collector's API, and throws unless it succeeds. */
export type Ask = (path: string, init?: RequestInit) => Promise<Response>;

const isSameServer = (one: URL, other: URL): boolean =>
  one.origin === other.origin ||
  (one.port === other.port && isLoopback(one.hostname) && isLoopback(other.hostname));

/** Finds the collector and its token from a command's arguments. */
export async function findCollector(
  positionals: string[],
  { dir, token }: { dir?: string; token?: string },
): Promise<{ url: string; ask: Ask }> {
  if (positionals.length > 1) throw new Error(`give one URL, not ${positionals.join(' and ')}`);
  const local = await readState<Access>(dir ?? DEFAULT_DIR, 'access').catch((error: unknown) => {
    if (dir !== undefined) throw error;
  });
  if (dir !== undefined && !local) throw new Error(`no collector has written to ${dir}`);
  const address = positionals[0] ?? local?.url ?? `http://127.0.0.1:${DEFAULT_PORT}`;
  if (!/^https?:\/\//.test(address) || !URL.canParse(address)) {
    throw new Error(`${address} is no http(s) URL; for a collector's folder, use --dir`);
  }
  const base = new URL(address);
  token ??= new URLSearchParams(base.hash.slice(1)).get('token') ?? process.env.LOGSPOOL_READ_TOKEN;
  // The folder's token goes to the folder's collector and nowhere else.
  const isOwnFolder = !!local && isSameServer(base, new URL(local.url));
  if (isOwnFolder) token ??= local.token;
  const tokenAdvice = isOwnFolder ? '; give --token' : '; give --token, or its folder as --dir';
  const url = base.origin + base.pathname.replace(/\/(logs\/?)?$/, '');

  const ask: Ask = async (path, init) => {
    const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
    const response = await fetch(`${url}/${path}`, { ...init, headers }).catch((error: Error) => {
      throw failure(`can't reach ${url}`, error.cause ?? error);
    });
    if (response.ok && /json|zip|markdown/.test(response.headers.get('content-type') ?? ''))
      return response;
    const { error = 'it is no collector' } = (await response.json().catch(() => ({}))) as {
      error?: string;
    };
    const advice = response.status === 401 ? tokenAdvice : '';
    const text = `${url} answers ${response.status}: ${error}${advice}`;
    throw response.status < 500 ? new RefusedError(text, response.status) : new Error(text);
  };
  return { url, ask };
}
