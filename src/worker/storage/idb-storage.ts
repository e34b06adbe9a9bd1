import { deleteDB, openDB, unwrap, wrap } from 'idb';
import { DATABASE_VERSION, type StoreName, upgradeDatabase } from '../../protocol/database.js';
import { sleep, withTimeout } from '../timers.js';
import { claimRevision, claimsSurviveCommit } from './revisions.js';
import { type Change, isRowRange, type RowRange, type Storage } from './storage.js';
import { type Step, transact } from './transact.js';

/** In `revisions`. A tab that keeps losing to the others changes its value. */
const TURN_KEY = 'turn';
const READ_TURN: Step = { store: 'revisions', method: 'get', args: [TURN_KEY] };
const TURN_MS = 15;
/** Long enough for the freeze to set in. */
const PAUSE_MS = 200;
const TRANSACTION_TIMEOUT_MS = 15_000;

/** A transaction that hangs counts as one that failed. Should it commit after all, a retry sees that. */
async function inTime(transaction: Promise<unknown>): Promise<void> {
  const hasEnded = await withTimeout(
    transaction.then(() => true),
    TRANSACTION_TIMEOUT_MS,
  );
  if (!hasEnded) throw new DOMException('a transaction did not end', 'TimeoutError');
}

const toKeyRange = ({ file, after, through }: RowRange): IDBKeyRange =>
  IDBKeyRange.bound([file, after], [file, through], true);

function stepOf(change: Change): Step {
  const { store } = change;
  if ('put' in change) return { store, method: 'put', args: [change.put, change.key] };
  if ('clear' in change) return { store, method: 'clear', args: [] };
  const { remove } = change;
  return { store, method: 'delete', args: [isRowRange(remove) ? toKeyRange(remove) : remove] };
}

class IdbStorage implements Storage {
  readonly mode = 'indexeddb';
  readonly #database: IDBDatabase;
  readonly #claimsSurviveCommit: boolean;
  #lastTurn: unknown;
  #isTurnWanted = false;
  #pausedUntil = 0;

  constructor(database: IDBDatabase, claimsSurvive: boolean) {
    this.#database = database;
    this.#claimsSurviveCommit = claimsSurvive;
  }

  async read<Value>(store: StoreName, range?: RowRange, limit?: number): Promise<Value[]> {
    while (this.#pauseLeftMs() > 0) await sleep(this.#pauseLeftMs());
    const steps: Step[] = [{ store, method: 'getAll', args: [range && toKeyRange(range), limit] }];
    const manner = { mode: 'readonly', commits: true } as const;
    const { transaction, results } = transact(this.#database, steps, manner);
    const [values] = results;
    await inTime(Promise.all([values, wrap(transaction).done]));
    return values as Promise<Value[]>;
  }

  async write(changes: Change[], revision?: number): Promise<void> {
    while (this.#pauseLeftMs() > 0) await sleep(this.#pauseLeftMs());
    // Every commit also looks whether another tab has asked for a turn.
    const claim = revision ? [READ_TURN, ...claimRevision(revision)] : [];
    const steps = [...claim, ...changes.map(stepOf)];
    const manner = { mode: 'readwrite', commits: !revision || this.#claimsSurviveCommit } as const;
    const { transaction, results } = transact(this.#database, steps, manner);
    const errors: Error[] = [];
    // Only the transaction is waited for: over its quota, Chromium leaves requests unanswered.
    for (const result of results) result.catch((error) => errors.push(error));
    await inTime(wrap(transaction).done).catch((error) => {
      // The claim's error comes first, as some browsers give the transaction a vaguer one.
      throw errors.find(({ name }) => name !== 'AbortError') ?? error;
    });
    if (revision) this.#noteTurn(await results[0]);
  }

  giveWay(): Promise<void> | void {
    if (!this.#isTurnWanted) return;
    this.#isTurnWanted = false;
    return sleep(TURN_MS * (1 + Math.random()));
  }

  askForTurn(): void {
    this.#lastTurn = Math.random();
    // Only a courtesy: whatever is wrong with the database, the next commit will find.
    this.write([{ store: 'revisions', key: TURN_KEY, put: this.#lastTurn }]).catch(() => {});
  }

  pause(): void {
    this.#pausedUntil = performance.now() + PAUSE_MS;
  }

  close(): void {
    this.#database.close();
  }

  #pauseLeftMs(): number {
    return this.#pausedUntil - performance.now();
  }

  #noteTurn(turn: unknown): void {
    this.#isTurnWanted = turn !== this.#lastTurn;
    this.#lastTurn = turn;
  }
}

/** One connection to the database. Once it is closed, by anyone, every call fails. */
export async function openIdbStorage(name: string): Promise<Storage> {
  const database = await openDB(name, DATABASE_VERSION, {
    upgrade: upgradeDatabase,
    // Someone wants to delete or upgrade the database, and would hang on us.
    blocking: () => database.close(),
  });
  const bare = unwrap(database);
  try {
    return new IdbStorage(bare, await claimsSurviveCommit(bare));
  } catch (error) {
    database.close();
    throw error;
  }
}

export const deleteIdbStorage = (name: string): Promise<void> => deleteDB(name);
