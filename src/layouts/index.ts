export { jsonLayout } from './json-layout.js';
export { patternLayout } from './pattern-layout.js';
