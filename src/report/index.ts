export { downloadSession } from './download-session.js';
