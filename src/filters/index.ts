export { denyAll } from './deny-all.js';
export { levelMatch } from './level-match.js';
export { levelRange } from './level-range.js';
export { loggerMatch } from './logger-match.js';
export { type Decision, matchFilter, type MatchOptions } from './match-filter.js';
export { mdcMatch } from './mdc-match.js';
export { rateLimit, type RateLimitOptions } from './rate-limit.js';
export { stringMatch } from './string-match.js';
