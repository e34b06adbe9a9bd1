import type { Filter } from '../loggers/appender.js';

/** Ends a chain, so that only what an earlier filter accepted gets through. */
export function denyAll(): Filter {
  return () => 'deny';
}
