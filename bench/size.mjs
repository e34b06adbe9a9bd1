// The gzipped bytes that an app gets, beside their targets. Fails when one is over its budget.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { rollup } from 'rollup';
import { minify } from 'terser';
import { isMain } from './rig.mjs';

const dist = (name) => fileURLToPath(new URL(`../dist/${name}`, import.meta.url));

const CONSOLE_APP = `
  import { configure, consoleAppender, getLogger } from 'logspool';
  configure({ root: { level: 'info', appenders: [consoleAppender()] } });
  getLogger('shop').info('item added', { sku: 'A-17' });`;

const FULL_APP = `
  import { configure, consoleAppender, getLogger, MDC, rollingFile } from 'logspool';
  configure({ root: { level: 'info', appenders: [consoleAppender(), rollingFile({ ship: { url: '/logs' } })] } });
  MDC.put('user', 'u-17');
  getLogger('shop').info('item added', { sku: 'A-17' });`;

/** What the app loads at start. The fallbacks are chunks that only load when the worker fails. */
async function bundle(source) {
  const app = {
    resolveId: (id) => ({ app: id, logspool: dist('index.js') })[id],
    load: (id) => (id === 'app' ? source : null),
  };
  const build = await rollup({
    input: 'app',
    plugins: [app],
    treeshake: { moduleSideEffects: false },
    preserveEntrySignatures: false,
  });
  const { output } = await build.generate({});
  const [entry] = output;
  const loaded = output.filter(
    (chunk) => chunk === entry || entry.imports.includes(chunk.fileName),
  );
  const minified = await Promise.all(
    loaded.map(({ code }) => minify(code, { module: true, compress: { passes: 2 } })),
  );
  return minified.map(({ code }) => code).join('');
}

export async function run() {
  const rows = [
    ['console alone', await bundle(CONSOLE_APP), 3500, 5500],
    ['console, rolling file, shipping and MDC', await bundle(FULL_APP), 9000, 13_000],
    ['worker', readFileSync(dist('logspool-worker.js')), 14_000, 16_000],
  ];
  for (const [name, code, target, budget] of rows) {
    const bytes = gzipSync(code, { level: 9 }).length;
    console.log(
      `${name.padEnd(42)}${String(bytes).padStart(6)} bytes (target ${target}, budget ${budget})${bytes > budget ? ': OVER' : ''}`,
    );
    if (bytes > budget) process.exitCode = 1;
  }
}

if (isMain(import.meta.url)) await run();
