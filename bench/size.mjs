// The gzipped bytes that an app's page loads at its start. Fails when one is over its budget.
import { buildApp, gzippedSize, workerBytes } from './build-app.mjs';
import { isMain } from './rig.mjs';

/** Each app in sized/, with its budget in bytes. */
const APPS = [
  ['console alone', 'console.js', 9750],
  ["the README's set-up", 'readme.js', 22_850],
  ['with errors, console, network, navigation, vitals', 'five-captures.js', 27_550],
  ['with captureAll', 'all-captures.js', 31_950],
];
const WORKER_BUDGET = 23_500;

function report(name, bytes, budget) {
  const isOver = bytes > budget;
  const verdict = `${budget ? ` (budget ${budget})` : ''}${isOver ? ': OVER' : ''}`;
  console.log(`${name.padEnd(52)}${String(bytes).padStart(6)} bytes${verdict}`);
  if (isOver) process.exitCode = 1;
}

export async function run() {
  let app;
  for (const [name, file, budget] of APPS) {
    app = await buildApp(`bench/sized/${file}`);
    report(name, app.bytes, budget);
  }
  report('the worker', workerBytes(), WORKER_BUDGET);

  console.log('\nFiles that the last app loads only when it needs them');
  for (const [path, code] of Object.entries(app.files)) {
    if (path !== app.entry && !/logspool-worker-[^.]*\.js$/.test(path))
      report(path, gzippedSize(code));
  }
}

if (isMain(import.meta.url)) await run();
