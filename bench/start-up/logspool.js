import '../sized/readme.js';

globalThis.appStarted();
