// Decides which records tell of the same bug. docs/errors.md has the rules.
export { GROUPING_VERSION, type Kind, kindOf } from './kind.js';
export type { Noise } from './noise.js';
export { type Occurrence, occurrenceOf } from './occurrence.js';
export { type ErrorType, sampleOf } from './sample.js';
