export { type AppenderParts, type ClassKinds, registerClass } from './classes.js';
export { configureAndWatch, type Watch, type WatchOptions } from './configure-and-watch.js';
export { configureBasic, resetConfiguration } from './configure-basic.js';
export { configureDefault, type DefaultOptions } from './configure-default.js';
export {
  checkLog4j,
  configureLog4j,
  type Log4jOptions,
  type Log4jResult,
} from './configure-log4j.js';
export type { Log4jSource } from './decode.js';
export { Log4jError, type Log4jWarning } from './problems.js';
export { readBundle } from './read-bundle.js';
export type { Settings } from './settings.js';
export type { Variables } from './variables.js';
