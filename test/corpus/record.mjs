// Records test/fixtures/error-corpus.json.gz: each bug of each release, thrown in three engines.
// Build logspool first. `node test/corpus/record.mjs [FOLDER]` keeps its tools in that folder.
// `--build vue` builds only that app again.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { encodedMap, presortedDecodedMap, TraceMap, traceSegment } from '@jridgewell/trace-mapping';
import express from 'express';
import { readMaps } from '../../dist/cli/logs/read-maps.js';
import { launchChromium } from '../support/chromium.mjs';
import { launchFirefox } from '../support/firefox.mjs';
import { launchWebKit } from '../support/webkit.mjs';
import { buildApp, installTools } from './build-apps.mjs';

const APPS = ['react', 'vue', 'angular'];
const RELEASES = ['1', '2'];
const ENGINES = {
  Chromium: launchChromium,
  Firefox: launchFirefox,
  WebKit: () => launchWebKit({ pagesIn: 'window' }),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { build: { type: 'string', default: APPS.join() } },
});
const folder = resolve(positionals[0] ?? '.cache/corpus');
const builds = APPS.flatMap((app) => RELEASES.map((version) => ({ app, version })));

async function startServer() {
  const server = express()
    .use('/api', ({ query, socket }, response) =>
      query.answer ? response.status(Number(query.answer)).json({}) : socket.destroy(),
    )
    .use(express.static(resolve(folder, 'out')))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** Async, since Firefox's driver waits only for the browser's own promises, and not for zone.js's. */
const runBug = async (bug, version) => await globalThis.corpus.run(bug, version);

async function throwIn(engine, origin) {
  const cases = [];
  const browser = await ENGINES[engine]();
  try {
    const page = await browser.newPage();
    for (const { app, version } of builds) {
      await page.goto(`${origin}/${app}/${version}/`);
      for (const bug of await page.evaluate(() => globalThis.corpus.bugs)) {
        const records = await page.evaluate(runBug, bug, version);
        if (!records.length) throw new Error(`${app} ${bug} logged nothing in ${engine}`);
        cases.push({ bug: `${app}: ${bug}`, version, engine, records });
      }
    }
  } finally {
    await browser.close();
  }
  return cases;
}

/** A map with only the places that the records name, and the source of the app alone. */
function shrink({ text, scripts }, recorded) {
  const map = new TraceMap(text);
  const mappings = [];
  for (const script of scripts) {
    for (const [, line, column] of recorded.matchAll(new RegExp(`/${script}:(\\d+):(\\d+)`, 'g'))) {
      const segment = traceSegment(map, line - 1, Math.max(0, column - 1));
      while (mappings.length < line) mappings.push(new Map());
      if (segment) mappings[line - 1].set(segment[0], segment.slice(0, 4));
    }
  }
  if (!mappings.length) return undefined;
  const isOwn = (n) =>
    /(^|\/)src\//.test(map.sources[n]) && !map.sources[n].includes('node_modules');
  return encodedMap(
    presortedDecodedMap({
      ...JSON.parse(text),
      names: [],
      sourcesContent: map.sourcesContent.map((content, n) => (isOwn(n) ? content : null)),
      mappings: mappings.map((line) => [...line.values()].sort(([one], [other]) => one - other)),
    }),
  );
}

installTools(folder);
for (const { app, version } of builds) {
  if (values.build.split(',').includes(app)) await buildApp(folder, app, version);
}

const server = await startServer();
const origin = `http://127.0.0.1:${server.address().port}`;
const cases = [];
try {
  for (const engine of Object.keys(ENGINES)) cases.push(...(await throwIn(engine, origin)));
} finally {
  server.close().closeAllConnections();
}

const recorded = JSON.stringify(cases);
const maps = [];
for (const { app, version } of builds) {
  for (const file of await readMaps([resolve(folder, 'out', app, version)])) {
    const map = shrink(file, recorded);
    const { path, scripts, debugId } = file;
    if (map) maps.push({ app, version, path, scripts, debugId, map });
  }
}
const text = JSON.stringify({ cases, maps }).replaceAll(origin, 'https://shop.test');
writeFileSync('test/fixtures/error-corpus.json.gz', gzipSync(text, { level: 9 }));
console.log(`Recorded ${cases.length} cases and ${maps.length} maps.`);
