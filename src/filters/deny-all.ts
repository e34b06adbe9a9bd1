export { denyAll } from './match-filter.js';
