// How a page asks the app's service worker to ship.
import type { Owner } from '../loggers/appender.js';
import { type Spool, storageNameOf } from '../loggers/spool.js';

/** The options of `runInServiceWorker` and `shipAfterClose`. */
export interface ServiceWorkerOptions {
  /** An instance from `createLogspool`, in place of the default one. */
  logspool?: Owner;
}

/** The tag of the Background Sync, or where there is none the `type` of a message. */
export const wakeUpTagOf = (spool: Spool): string => `${storageNameOf(spool)}.ship`;
