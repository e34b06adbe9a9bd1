import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { CLI } from '../support/collector.mjs';
import { ndjson } from '../support/ndjson.mjs';
import { exportZip, minifiedFailure, record, shopSession } from '../support/shop-session.mjs';

const cwd = mkdtempSync(join(tmpdir(), 'logspool-cat-'));
const options = { cwd, env: { ...process.env, TZ: 'UTC' }, encoding: 'utf8' };
afterAll(() => rmSync(cwd, { recursive: true }));

const RECORDS = [
  record(1, { level: 'DEBUG', logger: 'shop.cart', data: { sku: 'A-17' } }),
  record(2, { level: 'WARN', logger: 'shopping', mdc: { user: 'u-17' }, session: 's2' }),
  record(3, {
    level: 'ERROR',
    error: { name: 'TypeError', message: 'no', stack: 'pay@app.js:1:2' },
  }),
];

function file(name, content) {
  writeFileSync(join(cwd, name), content);
  return name;
}
const zip = file('bug.zip', exportZip(RECORDS));
const logspool = (args, input) =>
  spawnSync(process.execPath, [CLI, ...args], { ...options, input });

test('cat prints an export with its data, MDC and stacks', () => {
  expect(logspool(['cat', zip])).toMatchObject({
    status: 0,
    stderr: '',
    stdout: `2026-01-05 09:30:01,000 DEBUG shop.cart - record 1 {"sku":"A-17"}
2026-01-05 09:30:02,000 WARN  shopping - record 2 mdc={"user":"u-17"}
2026-01-05 09:30:03,000 ERROR shop - record 3
\tTypeError: no
\tat pay@app.js:1:2
`,
  });
});

test.each([
  [['--level', 'Warn'], '2 3'],
  [['--logger', 'shop'], '1 3'],
  [['--logger', 'shop.cart', '--logger', 'shopping'], '1 2'],
  [['--session', 's2'], '2'],
  [['--grep', 'sku=a-\\d+|typeerror'], '1 3'],
])('cat %j', (filter, sequences) => {
  const { stdout } = logspool(['cat', zip, '--pattern', '%sn%throwable{none}%n', ...filter]);
  expect(stdout.trim().replaceAll('\n', ' ')).toBe(sequences);
});

test('cat takes a pattern, several files and the standard input', () => {
  const packed = file('a.ndjson.gz', gzipSync(ndjson([RECORDS[0]])));
  const { stdout } = logspool(
    ['cat', packed, '-', '--pattern', '%r %p [%X{user}] %m%n'],
    ndjson([RECORDS[1]]),
  );
  expect(stdout).toBe('0 DEBUG [] record 1\n1000 WARN [u-17] record 2\n');
});

test('nothing logged reaches the terminal as a command, or passes for a record', () => {
  const nasty = '\x1b]0;title\x07\x9b2J\r\u202e\n2026-01-05 FATAL forged';
  const fields = {
    level: nasty,
    logger: nasty,
    message: nasty,
    mdc: { [nasty]: nasty },
    error: nasty,
  };
  const name = file('nasty.ndjson', ndjson([record(1, fields)]));
  const [plain, patterned, json] = [[], ['--pattern', '%X %m%n'], ['--json']].map(
    (more) => logspool(['cat', name, ...more]).stdout,
  );
  expect((plain + patterned + json).replace(/[\n\t]/g, '')).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(plain).toContain('\\u001b]0;title');
  expect(plain.match(/^\S/gm)).toHaveLength(1);
  expect(JSON.parse(json)).toEqual(record(1, fields));
});

test('cat prints what it can of a damaged file, says so and fails', () => {
  const name = file('cut.ndjson', ndjson(RECORDS).slice(0, -9));
  expect(logspool(['cat', name, '--pattern', '%m'])).toMatchObject({
    status: 1,
    stdout: 'record 1\nrecord 2\n',
    stderr: expect.stringMatching(/cut.ndjson .* line 3/),
  });
});

test('cat ends quietly when its reader leaves', async () => {
  const child = spawn(
    process.execPath,
    [CLI, 'cat', file('long.zip', exportZip(shopSession(20_000)))],
    options,
  );
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual(['', [0, null]]);
});

truncateSync(join(cwd, file('huge.ndjson', '')), 513 * 1024 * 1024);
test.each([
  [['cat'], /Name a file/],
  [['cat', 'missing.zip'], /missing.zip does not exist/],
  [['cat', mkdtempSync(join(cwd, 'empty-'))], /is a folder with no files/],
  [['view', 'huge.ndjson'], /limit of 512 MB/],
  [['cat', file('empty.log', '')], /empty.log is empty/],
  [['view', file('blank.log.gz', gzipSync(''))], /blank.log.gz is empty/],
  [['cat', '-'], /stdin is empty/],
  [['cat', zip, '--zone', 'Mars'], /"Mars" is not a time zone/],
  [['cat', zip, '--shift', 'other.log=+1s'], /names "other.log", but the logs are: bug.zip/],
  [['cat', zip, '--from-pattern', '%d %q'], /"%q"/],
  [['cat', zip, '--maps', 'dist'], /dist does not exist/],
  [['cat', zip, '--level', 'loud'], /--level.*loud/],
  [['cat', zip, '--pattern', '%q'], /"%q"/],
  [['cat', zip, '--grep', '('], /Not a regular expression/],
  [['view', zip, '--port', 'http'], /--port must be/],
  [['view', zip, '--out', zip], /bug.zip exists already/],
  [['view', file('notes.bin', '\x01\x02\x03')], /notes.bin holds no log records/],
])('%j names its fault', (args, message) => {
  expect(logspool(args)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

const recordsIn = (page) =>
  String(gunzipSync(Buffer.from(/id="records">([^<]*)/.exec(page)[1], 'base64')));

test("view serves the records on loopback, and never the zip's own page", async () => {
  const planted = zipSync({
    'records.ndjson': strToU8(ndjson(RECORDS)),
    'report.html': strToU8('planted'),
  });
  const child = spawn(
    process.execPath,
    [CLI, 'view', file('planted.zip', planted), '--no-open'],
    options,
  );
  onTestFinished(() => child.kill());
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(await once(child.stdout, 'data'));
  const page = await (await fetch(url)).text();
  expect(recordsIn(page)).toBe(ndjson(RECORDS));
  expect(page).not.toMatch(/planted(?!\.zip)/);

  const [rebound] = await once(get(url, { headers: { host: 'other.test' } }), 'response');
  expect(rebound.resume().statusCode).toBe(403);
  expect(logspool(['view', zip, '--port', new URL(url).port]).stderr).toMatch(/is in use/);
});

test('view writes one HTML file', () => {
  expect(logspool(['view', zip, '--out', 'bug.html']).status).toBe(0);
  expect(recordsIn(readFileSync(join(cwd, 'bug.html'), 'utf8'))).toBe(ndjson(RECORDS));
});

test('cat and view take source maps', async () => {
  const { error, map } = await minifiedFailure();
  const args = [
    file('failed.ndjson', ndjson([record(1, { error })])),
    '--maps',
    file('shop.min.js.map', map),
  ];
  expect(logspool(['cat', ...args]).stdout).toMatch(/orderTotal \(src\/checkout\.js:3:/);
  logspool(['view', ...args, '--out', 'mapped.html']);
  expect(readFileSync(join(cwd, 'mapped.html'), 'utf8')).toContain('order.shipping.price');
});

test('cat goes on past an error that is nested too deep to print', () => {
  const deep = `${'['.repeat(100_000)}${']'.repeat(100_000)}`;
  const line = `{"time":"2026-01-05T09:30:00Z","message":"deep","error":${deep}}\n`;
  expect(logspool(['cat', '-', '--pattern', '%m%n'], line + ndjson([record(1)]))).toMatchObject({
    status: 0,
    stdout: 'deep\n[too deep]\nrecord 1\n',
  });
});

test("cat prints each record of a collector's folder once, and nothing else of it", () => {
  const files = {
    'records.000001.2026-01-05.ndjson': ndjson(RECORDS.slice(0, 2)),
    'records.000002.2026-01-05.ndjson': ndjson(RECORDS.slice(2)),
    'uploads/2e64.zip': exportZip(RECORDS),
    'uploads/2e64.json': '{"id":"2e64","time":"2026-01-05T09:31:00.000Z","note":"broken"}',
    'maps/9f.json': '{"id":"9f","time":"2026-01-05T09:31:00.000Z","path":"app.js.map"}',
    '.logspool/alerts.json': '{"time":"2026-01-05T09:31:00.000Z","text":"sent"}',
  };
  const entries = Object.entries(files).map(([name, content]) => [
    `logs/${name}`,
    Buffer.from(content),
  ]);
  for (const [name, content] of entries) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    file(name, content);
  }
  const globbed = Object.keys(files)
    .slice(0, 2)
    .concat('uploads', 'maps')
    .map((name) => `logs/${name}`);
  for (const paths of [
    ['logs'],
    globbed,
    [file('logs.zip', zipSync(Object.fromEntries(entries)))],
  ]) {
    expect(logspool(['cat', ...paths, '--json'])).toMatchObject({
      status: 0,
      stdout: ndjson(RECORDS),
      stderr: '',
    });
  }
  expect(logspool(['cat', 'logs/uploads/2e64.zip', '--json']).stdout).toBe(ndjson(RECORDS));
});

test("cat merges what logspool prints on a server with a browser's export", () => {
  const server = `
    import { configure, getLogger, writerAppender } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url))};
    Date.now = () => ${Date.parse(RECORDS[0].time) + 500};
    configure({ root: { appenders: [writerAppender((line) => process.stdout.write(line))] } });
    console.log('Listening on 3000');
    getLogger('ssr').error('render failed', { path: '/cart' }, new TypeError('no cart'));`;
  const { stdout: printed } = spawnSync(
    process.execPath,
    ['--input-type=module', '-e', server],
    options,
  );
  const { stdout, stderr, status } = logspool(['cat', zip, file('server.log', printed), '--json']);
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  expect(stdout.trim().split('\n').map(JSON.parse)).toMatchObject([
    { source: 'bug.zip', message: 'record 1' },
    { source: 'server.log', message: 'Listening on 3000', unparsed: true },
    { source: 'server.log', logger: 'ssr', data: { path: '/cart' }, error: { name: 'TypeError' } },
    { source: 'bug.zip', message: 'record 2' },
    { source: 'bug.zip', message: 'record 3' },
  ]);
  const own = file('own.log', printed.replace(/.*\n/, ''));
  const messages = (...flags) =>
    logspool(['cat', own, zip, '--pattern', '%m%throwable{none}%n', ...flags]).stdout;
  expect(messages()).toBe('record 1\nrender failed\nrecord 2\nrecord 3\n');
  expect(messages('--no-merge')).toBe('render failed\nrecord 1\nrecord 2\nrecord 3\n');
});

test.each(['0.1.0', '0.2.0'])(
  "cat prints only the records of release %s's collector",
  (release) => {
    const folder = fileURLToPath(
      new URL(`../fixtures/formats/${release}/collector`, import.meta.url),
    );
    const names = readdirSync(folder).filter((name) => name.startsWith('records.'));
    const stored = names.sort().map((name) => readFileSync(join(folder, name), 'utf8'));
    const idsIn = (lines) =>
      lines
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).id);
    const { stdout, stderr } = logspool(['cat', folder, '--json']);
    expect([idsIn(stdout), stderr]).toEqual([idsIn(stored.join('')), '']);
  },
);
