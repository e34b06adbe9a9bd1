export * from './match-filter.js';
export * from './rate-limit.js';
