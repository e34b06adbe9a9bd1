import '../peers/datadog.js';

globalThis.logOne('item added', { sku: 'A-17' });
globalThis.appStarted();
