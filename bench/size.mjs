// The gzipped bytes of a Vite build: what blocks the app's start, and what every visit fetches later.
// Fails when one is over its budget.
import { basename } from 'node:path';
import { buildApp, gzippedSize } from './build-app.mjs';
import { isMain, printTable } from './rig.mjs';

/** Each app in sized/, with its budgets in bytes. */
const APPS = [
  ['a library, with logspool/logger', 'library.js', { blocking: 1000, later: 0 }],
  ['console alone', 'console.js', { blocking: 13_800, later: 2800 }],
  ["the README's set-up", 'readme.js', { blocking: 19_400, later: 34_000 }],
  ['with captureErrors', 'errors.js', { blocking: 22_100, later: 34_000 }],
  ['with captureAll', 'all-captures.js', { blocking: 26_100, later: 46_300 }],
];

/** The files that an ordinary visit never fetches. A new one counts until it is named here. */
const ON_DEMAND =
  /\/(engine-copy|main-script|order-poller|report-sender|request|open-store|within)-/;

function checked(bytes, budget) {
  if (bytes > budget) process.exitCode = 1;
  return `${bytes} of ${budget}${bytes > budget ? ': OVER' : ''}`;
}

export async function run() {
  const rows = [['', 'blocking', 'fetched later']];
  let app;
  for (const [name, file, budgets] of APPS) {
    app = await buildApp(`bench/sized/${file}`);
    // Vite writes the worker's file even for an app that never starts it.
    const isUsed = (path) =>
      path === app.entry || Object.values(app.files).some((code) => code.includes(basename(path)));
    const fetched = Object.entries(app.files).filter(
      ([path]) => isUsed(path) && !ON_DEMAND.test(path),
    );
    const all = fetched.reduce((sum, [, code]) => sum + gzippedSize(code), 0);
    rows.push([
      name,
      checked(app.bytes, budgets.blocking),
      checked(all - app.bytes, budgets.later),
    ]);
  }
  printTable('Gzipped bytes, and their budgets', rows);

  const files = Object.entries(app.files).map(([path, code]) => [
    path,
    String(gzippedSize(code)),
    ON_DEMAND.test(path) ? 'on demand' : '',
  ]);
  printTable("The last app's files", files);
}

if (isMain(import.meta.url)) await run();
