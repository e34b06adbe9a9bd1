export { captureConsole } from './capture-console.js';
export { captureErrors } from './capture-errors.js';
export { captureNavigation } from './capture-navigation.js';
export { captureNetwork, type NetworkOptions } from './capture-network.js';
export { captureWebVitals } from './capture-web-vitals.js';
export type { Undo } from './install.js';
