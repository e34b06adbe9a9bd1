export { consoleAppender, type ConsoleAppenderOptions } from './console-appender.js';
export { type RollingFile, rollingFile, type RollingFileOptions } from './rolling-file.js';
