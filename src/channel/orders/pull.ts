import { plainJson } from '../../platform/plain-json.js';
import type { Engine } from '../../protocol/messages.js';
import type { PullOrder, Stretch } from '../../protocol/shipping.js';
import { entriesOf, type Entry, wireLine } from '../../record/chunk.js';
import type { LogRecord } from '../../record/record.js';
import type { Connection } from '../connection/connection.js';
import { request } from '../connection/request.js';

const REQUEST_CHARS = 256_000;

/** The stored records of one log, as far as consent lets them leave the device. */
export class StoredSessions {
  readonly #call: <Result>(ask: (engine: Engine) => Promise<Result>) => Promise<Result>;
  readonly #log: string;

  constructor(connection: Connection, log: string) {
    this.#call = (ask) => request(connection, ask);
    this.#log = log;
  }

  /** Newest first. */
  async ids(): Promise<string[]> {
    const rows = await this.#call((engine) => this.#rowsOf(engine));
    return [...new Set(rows.flatMap(({ sessions }) => sessions).reverse())];
  }

  /** Sends the sessions that the order names, at all levels. Rejects if they are not taken. */
  async send({ session, mdc }: PullOrder): Promise<void> {
    const sessions = await this.#named(session, mdc);
    let lines: string[] = [];
    let chars = 0;
    for await (const entry of this.#entries((id) => sessions.has(id))) {
      const line = wireLine(entry);
      // On a shared device, one session can hold more than one user.
      if (mdc && compare(line, mdc) === 'other') continue;
      lines.push(line);
      chars += line.length;
      if (chars < REQUEST_CHARS) continue;
      await this.#deliver(lines);
      lines = [];
      chars = 0;
    }
    await this.#deliver(lines);
  }

  /** An order that names nobody gets nothing. */
  async #named(session: string | undefined, mdc: PullOrder['mdc']): Promise<Set<string>> {
    if (!mdc || !Object.keys(mdc).length) return new Set(session ? [session] : []);
    const found = new Set<string>();
    const isCandidate = (id: string): boolean => !found.has(id) && (!session || id === session);
    for await (const entry of this.#entries(isCandidate)) {
      if (entry.source && compare(wireLine(entry), mdc) === 'same') found.add(entry.source.session);
    }
    return found;
  }

  #deliver(lines: string[]): Promise<void> {
    return this.#call((engine) => engine.deliver(this.#log, lines));
  }

  /** The sendable rows, oldest first, each with its sessions. */
  async #rowsOf(engine: Engine): Promise<(Stretch & { sessions: string[] })[]> {
    const summaries = await engine.summaries();
    const sendable = await engine.sendable(this.#log);
    return sendable.flatMap(({ file, start: first }) =>
      summaries
        .filter((summary) => summary.file === file && summary.end > first)
        .map(({ start, end, spans }) => ({
          file,
          start: Math.max(start, first),
          end,
          sessions: spans.map(([session]) => session),
        })),
    );
  }

  async *#entries(isWanted: (session: string) => boolean): AsyncGenerator<Entry> {
    for (const { file, start, end, sessions } of await this.#call((engine) =>
      this.#rowsOf(engine),
    )) {
      if (!sessions.some(isWanted)) continue;
      const [row] = await this.#call((engine) => engine.rows(file, start, 1));
      if (!row) continue;
      // The row may have been merged with its neighbours since.
      const from = Math.max(0, start - row.start);
      for (const entry of entriesOf(row.chunk).slice(from, Math.max(0, end - row.start))) {
        if (entry.source && isWanted(entry.source.session)) yield entry;
      }
    }
  }
}

const textOf = (value: unknown): string => (typeof value === 'string' ? value : plainJson(value));

/** Whether the record's MDC has all of these values, or another value for one of their keys. */
function compare(line: string, wanted: Record<string, string>): 'same' | 'other' | 'unknown' {
  const { mdc = {} } = JSON.parse(line) as LogRecord;
  const present = Object.keys(wanted).filter((key) => Object.hasOwn(mdc, key));
  if (present.some((key) => textOf(mdc[key]) !== textOf(wanted[key]))) return 'other';
  return present.length === Object.keys(wanted).length ? 'same' : 'unknown';
}
