export { jsonLayout } from './json-layout.js';
