export { asyncAppender, type AsyncAppenderOptions } from './async-appender.js';
export { consoleAppender, type ConsoleAppenderOptions } from './console-appender.js';
export { fallbackAppender } from './fallback-appender.js';
export { type FileAppender, fileAppender, type FileAppenderOptions } from './file-appender.js';
export {
  type MemoryAppender,
  memoryAppender,
  type MemoryAppenderOptions,
} from './memory-appender.js';
export { nullAppender } from './null-appender.js';
export { type Rewrite, rewriteAppender } from './rewrite-appender.js';
export type { StoredFileOptions } from './rolling-file.js';
export { type RollingFile, rollingFile, type RollingFileOptions } from './rolling-file.js';
export { routingAppender, type RoutingAppenderOptions } from './routing-appender.js';
export {
  writerAppender,
  type WriterAppenderOptions,
  type WriterTarget,
} from './writer-appender.js';
