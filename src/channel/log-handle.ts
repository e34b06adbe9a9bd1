import type { LogSpec } from '../protocol/messages.js';
import type { Layout } from '../record/layout.js';
import type { ShipOptions } from './ship-options.js';

/** A log that the page writes to. A copy of release 0.1 in the same page makes these too. */
export interface LogHandle {
  spec: LogSpec;
  layout: Layout;
  ship: ShipOptions | undefined;
  closed?: boolean;
  /** What a `headers` function last gave, for a request that cannot wait for it. */
  lastHeaders?: Record<string, string> | null;
}
