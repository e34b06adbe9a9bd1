export { mdcMatch } from './match-filter.js';
