globalThis.appStarted();
