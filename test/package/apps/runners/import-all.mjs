// Loads every entry both ways, and prints what that changed.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const specifiers = Object.keys(require('logspool/package.json').exports)
  .filter((subpath) => !/\/worker|json/.test(subpath))
  .map((subpath) => `logspool${subpath.slice(1)}`);

const before = new Set(Reflect.ownKeys(globalThis));
const names = {};
for (const specifier of specifiers) {
  names[specifier] = [await import(specifier), require(specifier)].map((entry) =>
    Object.keys(entry).sort(),
  );
}
await import('logspool/worker');
const globals = Reflect.ownKeys(globalThis).filter((key) => !before.has(key));

// Both forms share one configuration.
const { configure, consoleAppender, flush, patternLayout, rollingFile } = await import('logspool');
const onConsole = consoleAppender({ layout: patternLayout('%p %c %m') });
configure({ root: { appenders: [onConsole, rollingFile({ ship: { url: '/logs' } })] } });
require('logspool').getLogger('server').info('started');
await flush();

console.log(JSON.stringify({ names, globals: globals.map(String) }));
