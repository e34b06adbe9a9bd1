import type { Filter } from '../record/filter.js';

/** Ends a chain, so that only what an earlier filter accepted gets through. */
export function denyAll(): Filter {
  return () => 'deny';
}
