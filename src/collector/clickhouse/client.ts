import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { parseObject } from '../../reading/json-values.js';
import { storable } from '../destinations/format.js';
import { wholeLines } from '../journal/read-lines.js';
import { hasCode, toError } from './server-error.js';

const TIMEOUT_MS = 30_000;
/** A page of 10,000 sessions is named in one statement. The server's own limit is 256 kB. */
const MAX_QUERY_BYTES = 16 << 20;
const USUAL_QUERY_BYTES = 200_000;

/** Text as a literal. Every byte that could mean something to SQL is spelled as an escape. */
export function literal(text: string): string {
  const escape = (run: string): string => Buffer.from(run).toString('hex').replace(/../g, '\\x$&');
  return `'${storable(text).replace(/[^\w .:=-]+/g, escape)}'`;
}

/** Texts as the right side of `IN`. There must be at least one. */
export const literals = (texts: readonly string[]): string => `(${texts.map(literal).join(', ')})`;

/** ClickHouse's HTTP interface. The statements that go through it suit version 18.16 and today's. */
export class Client {
  private readonly url: URL;
  private readonly headers: Record<string, string> = { 'content-encoding': 'gzip' };

  constructor(address: URL) {
    const { username, password } = address;
    if (username || password) {
      const login = decodeURIComponent(`${username || 'default'}:${password}`);
      this.headers.authorization = `Basic ${Buffer.from(login).toString('base64')}`;
    }
    this.url = new URL(address);
    this.url.username = '';
    this.url.password = '';
  }

  /** Runs a statement that gives no rows. */
  async run(statement: string): Promise<void> {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const response = await this.post(statement, signal, { wait_end_of_query: '1' });
    // ClickHouse has nothing to say to a write that worked; any page is an error, or someone else's.
    const answer = (await response.text()).trim();
    if (!response.ok || answer) throw toError(answer, response.status);
  }

  /** The rows of a query as they come. A table that isn't there yet has none. */
  async *stream<Row>(
    query: string,
    signal: AbortSignal,
    maxSeconds?: number,
  ): AsyncGenerator<Row[]> {
    const limit = maxSeconds ? { max_execution_time: `${Math.ceil(maxSeconds)}` } : undefined;
    const response = await this.post(`${query} FORMAT JSONEachRow`, signal, limit);
    if (!response.ok) {
      const error = toError(await response.text(), response.status);
      if (!hasCode(error, 'UNKNOWN_TABLE')) throw error;
    }
    if (!response.ok || !response.body) return;
    for await (const piece of wholeLines(Readable.fromWeb(response.body))) {
      const text = piece.toString();
      const rows = text.split('\n').filter(Boolean).map(parseObject);
      // An error that comes after the first rows is written among them.
      if (rows.some((row) => !row || 'exception' in row)) throw toError(text, response.status);
      yield rows as Row[];
    }
  }

  /** All rows of a query. Numbers of 64 bits may come as text. */
  async rows<Row>(
    query: string,
    signal = AbortSignal.timeout(TIMEOUT_MS),
    maxSeconds?: number,
  ): Promise<Row[]> {
    const pieces: Row[][] = [];
    for await (const rows of this.stream<Row>(query, signal, maxSeconds)) pieces.push(rows);
    return pieces.flat();
  }

  private async post(
    statement: string,
    signal: AbortSignal,
    settings?: Record<string, string>,
  ): Promise<Response> {
    const url = new URL(this.url);
    for (const [name, value] of Object.entries(settings ?? {})) url.searchParams.set(name, value);
    if (statement.length > USUAL_QUERY_BYTES && !statement.startsWith('INSERT')) {
      url.searchParams.set('max_query_size', `${MAX_QUERY_BYTES}`);
    }
    const body = await promisify(gzip)(statement, { level: 1 });
    return fetch(url, { method: 'POST', headers: this.headers, body, redirect: 'error', signal });
  }
}
