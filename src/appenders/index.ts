export { consoleAppender, type ConsoleAppenderOptions } from './console-appender.js';
