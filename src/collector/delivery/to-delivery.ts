import type { LogRecord } from '../../record/record.js';
import type { Delivery } from './destination.js';
import { toEvent } from './to-event.js';

/** A valid line, in the three forms that a destination may want. */
export function toDelivery(line: string): Delivery {
  const record = JSON.parse(line) as LogRecord;
  return { record, line, event: toEvent(record) };
}
