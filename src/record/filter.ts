import type { LogEvent } from './event.js';

/** `true` is read as accept, `false` as deny and `undefined` as neutral. */
export type FilterDecision = 'accept' | 'neutral' | 'deny' | boolean | undefined;

/** In a chain, the first filter that is not neutral decides. */
export type Filter = (event: LogEvent) => FilterDecision;
