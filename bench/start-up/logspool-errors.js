import '../sized/errors.js';

globalThis.appStarted();
