// For `import()`. A bundler warns of a module that is imported both in that way and at the top.
export { request } from './request.js';
