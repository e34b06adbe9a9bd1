import '../sized/all-captures.js';

globalThis.appStarted();
