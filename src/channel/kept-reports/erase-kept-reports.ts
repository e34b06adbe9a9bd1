import type { Owner } from '../../loggers/appender.js';
import { attempt } from '../../platform/attempt.js';
import { keptReportsName } from './names.js';

/** Deletes the problem reports that wait to be sent, so that no tab sends them. Never rejects. */
export function eraseKeptReports(owner: Owner): Promise<void> {
  const name = keptReportsName(owner);
  attempt(() => localStorage.removeItem(name));
  return new Promise((resolve) => {
    const request = attempt(() => indexedDB.deleteDatabase(name));
    if (!request) resolve();
    // A blocked deletion is carried out before anyone can open the database again.
    for (const type of ['success', 'error', 'blocked']) {
      request?.addEventListener(type, () => resolve());
    }
  });
}
