import type { StoreName } from '../../protocol/database.js';

/** The rows of a file that end after `after`, and no later than `through`. */
export type RowRange = { file: number; after: number; through: number };

export type Key = number | string | [file: number, end: number];

export type Change =
  | { store: StoreName; put: unknown; key: Key }
  | { store: StoreName; remove: Key | RowRange }
  | { store: StoreName; clear: true };

/**
 * Ordered keys and values. Each call is a whole transaction that never waits for its caller, so a
 * tab that is frozen at any moment holds no lock.
 */
export interface Storage {
  readonly mode: 'indexeddb' | 'memory';
  read<Value>(store: StoreName, range?: RowRange, limit?: number): Promise<Value[]>;
  /**
   * Makes all the changes or none. With a `revision`, it is none, and a ConstraintError, unless
   * the last revision written was the one before.
   */
  write(changes: Change[], revision?: number): Promise<void>;
  /** Resolves when tabs that keep losing to this one have had their turn. */
  giveWay(): Promise<void> | void;
  /** Asks the other tabs to give way. */
  askForTurn(): void;
  /** Begins no transaction for a moment. */
  pause(): void;
  close(): void;
}

export const isRowRange = (key: Key | RowRange): key is RowRange =>
  (key as RowRange).file !== undefined;

/** The rows of a file that hold the entries from `from` on. */
export const rowsFrom = (file: number, from: number, through = Infinity): RowRange => ({
  file,
  after: from,
  through,
});
