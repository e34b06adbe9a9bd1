import { now } from './now.js';

/** A reading in ms, to subtract from a later one. A script may have taken `performance` for its own. */
export const stopwatch = (): number => performance?.now?.() ?? now();
