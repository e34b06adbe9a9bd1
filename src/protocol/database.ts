// What the page and the worker must agree on, since either may be the one to create the database.

export const DATABASE_NAME = 'logspool';
/** The version of the stored format, which docs/architecture.md describes. */
export const DATABASE_VERSION = 1;

export type StoreName = 'catalog' | 'revisions' | 'rows' | 'summaries' | 'rescued';

/**
 * Every write has this store in its scope, so that no two run at once. If Chromium is killed with
 * two unfinished writes to one database, it deletes all of the origin's databases as corrupt.
 */
export const STORE_OF_EVERY_WRITE = 'rescued';

/** Creates the object stores of a new database. */
export function createStores(database: { createObjectStore(name: string): unknown }): void {
  for (const name of ['catalog', 'revisions', 'rows', 'summaries', 'rescued'])
    database.createObjectStore(name);
}

/** A batch's key in `rescued`, and the end of its key in localStorage. */
export const batchKey = (batch: { writer: string; number: number }): string =>
  `${batch.writer}:${batch.number}`;
