import type { Owner } from '../../loggers/appender.js';
import { storageNameOf } from '../../loggers/spool.js';

/**
 * The database of the problem reports that wait for a network, and the key in localStorage that
 * says there are some. No instance's name has a `#`, so it is never a database of logs.
 */
export function keptReportsName(owner: Owner): string {
  return `${storageNameOf(owner)}#reports`;
}
