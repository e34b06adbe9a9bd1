export { levelRange } from './match-filter.js';
