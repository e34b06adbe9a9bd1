import { openStore } from '../channel/open-store.js';
import type { Owner } from '../loggers/appender.js';
import { type Spool, spoolOf } from '../loggers/spool.js';
import { checkType } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { StoreAccess } from '../protocol/messages.js';

/** What every function of `logspool/store` takes. */
export interface StoreOptions {
  /** The instance whose store is meant, from `createLogspool`. By default, the page's own. */
  logspool?: Owner;
}

/** Other keys are not refused here, so that `names.map(readFile)` and `onclick = clear` work. */
export function spoolFor(options: StoreOptions | undefined): Spool {
  checkType('logspool', options?.logspool, 'object');
  return spoolOf(options?.logspool);
}

/** Opens the instance's store and runs `action` on it, all outside the app's zone. */
export function withStore<Result>(
  options: StoreOptions | undefined,
  action: (store: StoreAccess, spool: Spool) => Promise<Result>,
): Promise<Result> {
  return outsideZone(async () => {
    const spool = spoolFor(options);
    return action(await openStore(spool), spool);
  });
}
