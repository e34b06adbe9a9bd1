export { captureAll, type CaptureAllOptions } from './capture-all.js';
export { captureNavigation } from './capture-navigation.js';
export { captureWebVitals } from './capture-web-vitals.js';
export { captureConsole } from './console/capture-console.js';
export { type AngularErrorHandler, angularErrorHandler } from './errors/angular-error-handler.js';
export { captureErrors, type ErrorOptions } from './errors/capture-errors.js';
export type { CaptureOptions, Undo } from './install.js';
export { captureInteractions } from './interactions/capture-interactions.js';
export { captureNetwork, type NetworkOptions } from './network/capture-network.js';
