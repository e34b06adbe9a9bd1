export { MAX_TIMER_MS } from './background-timer.js';
