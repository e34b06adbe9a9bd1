// The checks that `checkOptions` runs, by name: those for what an app calls as it starts.
export * from './configuration.js';
export * from './capture.js';
export * from './stored-log.js';
