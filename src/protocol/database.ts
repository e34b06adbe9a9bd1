// What the page and the worker must agree on, since either may be the one to create the database.

/**
 * The version of the stored format, which docs/architecture.md describes. Version 2 reads as version
 * 1 does. It makes a tab of an earlier release let go of the database, since that keeps other rules.
 */
export const DATABASE_VERSION = 2;

export type StoreName = 'catalog' | 'revisions' | 'rows' | 'summaries' | 'rescued';

/**
 * Every write has this store in its scope, so that no two run at once. If Chromium is killed with
 * two unfinished writes to one database, it deletes all of the origin's databases as corrupt.
 */
export const STORE_OF_EVERY_WRITE = 'rescued';

/** The part of IndexedDB's database that an upgrade needs. */
interface Upgrading {
  objectStoreNames: { length: number };
  createObjectStore(name: string): unknown;
}

/** Creates the object stores of a new database. One of version 1 has them already. */
export function upgradeDatabase(database: Upgrading): void {
  if (database.objectStoreNames.length) return;
  for (const name of ['catalog', 'revisions', 'rows', 'summaries', 'rescued']) {
    database.createObjectStore(name);
  }
}

/** A batch's key in `rescued`, and the end of its key in localStorage. */
export const batchKey = (batch: { writer: string; number: number }): string =>
  `${batch.writer}:${batch.number}`;
