export { getLogger, type LibraryLogger } from '../loggers/library-logger.js';
