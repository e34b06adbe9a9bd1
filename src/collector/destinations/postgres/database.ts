import type { Pool, PoolClient } from 'pg';
import { RefusedRecordError, RefusedTimeError } from '../../delivery/destination.js';
import { explainMissing } from '../explain-missing.js';

/** The server ends a statement itself, so that none is left waiting there when we stop listening. */
const STATEMENT_TIMEOUT_MS = 25_000;
const LOCK_TIMEOUT_MS = 5000;
const CONNECT_TIMEOUT_MS = 30_000;
/** Beyond the server's own limit: for a server that is gone without a word. */
const ANSWER_GRACE_MS = 5000;

/**
 * SQLSTATEs that are never about one record, or that pass by themselves: the connection, a read-only
 * or conflicting transaction, the login, a wrong statement, resources, locks, time-outs and I/O.
 * Any other may be either. 42501 is among those, since it is how row-level security refuses.
 */
const SERVER_FAULT = /^(08|25|28|3D|3F|40|42(?!501)|53|55|57|58)/;
/** Also what a row that fits no partition gets. */
const CHECK_VIOLATION = '23514';
/** Where in the server's source `RAISE` is. Its author may have picked any SQLSTATE. */
const RAISE_ROUTINE = 'exec_stmt_raise';

/** What pg adds to an error that came from the server. */
export interface ServerError extends Error {
  code?: string;
  severity?: string;
  routine?: string;
}

interface TransactionOptions {
  /** The default is to commit. */
  isRehearsal?: boolean;
  timeoutMs?: number;
}

function asRefusal(error: ServerError): Error {
  const { code, severity, routine, message } = error;
  if (!code || !severity || severity === 'FATAL') return error;
  // Checks and triggers are the older ways to divide a table by time.
  if (routine === RAISE_ROUTINE || code === CHECK_VIOLATION) return new RefusedTimeError(message);
  return SERVER_FAULT.test(code) ? error : new RefusedRecordError(message);
}

/** The connections to one PostgreSQL database. */
export class Database {
  private pool: Pool | undefined;

  constructor(private readonly url: string) {}

  async open(): Promise<void> {
    const { default: pg } = await import(/* webpackIgnore: true */ 'pg').catch(
      explainMissing('pg'),
    );
    this.pool = new pg.Pool({
      connectionString: this.url,
      application_name: 'logspool',
      // One for writing, and one for erasing meanwhile.
      max: 2,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      allowExitOnIdle: true,
    });
    // An idle connection was lost. The next transaction makes another.
    this.pool.on('error', () => {});
  }

  /** Runs the work in a transaction. An error that a record may have caused becomes a refusal. */
  async transact<Result>(
    work: (client: PoolClient) => Promise<Result>,
    { isRehearsal, timeoutMs = STATEMENT_TIMEOUT_MS }: TransactionOptions = {},
  ): Promise<Result> {
    if (!this.pool) throw new Error('the destination is not open');
    const client = await this.pool.connect();
    const connection = watch(client, timeoutMs + ANSWER_GRACE_MS);
    try {
      // `SET LOCAL` passes through PgBouncer, as a setting at login does not. Asking for a
      // transaction id shows at once a server that takes no writes at all.
      await client.query(`BEGIN;
        SET LOCAL statement_timeout = ${timeoutMs}; SET LOCAL lock_timeout = ${LOCK_TIMEOUT_MS};
        SET CONSTRAINTS ALL IMMEDIATE; SELECT txid_current()`);
      const result = await work(client).catch((error: ServerError) => {
        throw asRefusal(error);
      });
      await client.query(isRehearsal ? 'ROLLBACK' : 'COMMIT');
      return result;
    } catch (error) {
      if (error instanceof RefusedRecordError)
        await client.query('ROLLBACK').catch(connection.discard);
      else connection.discard();
      throw connection.explain(error);
    } finally {
      connection.release();
    }
  }

  async close(): Promise<void> {
    await this.pool?.end();
  }
}

interface Watched {
  discard(): void;
  /** The error, or what is behind it. */
  explain(error: unknown): unknown;
  release(): void;
}

/** Looks after a connection while it is in use, and ends it once it has been silent for that long. */
function watch(client: PoolClient, silenceMs: number): Watched {
  let isBroken = false;
  let isSilent = false;
  const discard = (): void => {
    isBroken = true;
  };
  const timer = setTimeout(() => {
    isSilent = true;
    discard();
    void (client as PoolClient & { end(): Promise<void> }).end();
  }, silenceMs).unref();
  const hear = (): void => void timer.refresh();
  // A lost connection rejects the query too, but as an event that nobody hears it ends the process.
  client.on('error', discard).on('drain', hear);
  return {
    discard,
    explain: (error) => (isSilent ? new Error('the server does not answer') : error),
    release() {
      clearTimeout(timer);
      client.off('drain', hear);
      if (!isBroken) client.off('error', discard);
      client.release(isBroken);
    },
  };
}
