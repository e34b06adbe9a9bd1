// The commands of docs/support.md, each against a running `logspool collect`.
import { readFileSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import {
  asSent,
  HOSTILE,
  ids,
  records,
  runCli,
  startCollect,
  stored,
  tempFolder,
} from '../support/collector.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { apiOf, at, FIREFOX, reportZip, SHOP } from '../support/search-suite.mjs';

/** A collector that holds the shop's records, and a way to run commands beside its folder. */
async function startShop(flags = []) {
  const cwd = tempFolder();
  const collect = await startCollect(flags, { cwd });
  await collect.post(SHOP, { 'user-agent': FIREFOX });
  async function attempt(...args) {
    const run = runCli(args, { cwd });
    return { code: await run.exited, stdout: run.stdout, stderr: run.stderr };
  }
  async function logspool(...args) {
    const { code, stdout, stderr } = await attempt(...args);
    expect(code, stderr).toBe(0);
    return stdout;
  }
  return { cwd, collect, attempt, logspool };
}

const timeAt = (minute) => at(minute).time.replace('.000', '');

const cellsOf = (table) =>
  table
    .trimEnd()
    .split('\n')
    .map((line) => line.split(/ {2,}/));

test('a report leads to its user, their error and their session', async () => {
  const { cwd, collect, attempt, logspool } = await startShop();
  const meta = { session: { id: 'a1' }, note: `Paying failed ${HOSTILE}`, reference: '7KQ4-M2XP' };
  await collect.post(reportZip(meta, SHOP.slice(0, 3)), {}, '/sessions');
  await expect.poll(() => collect.stdout).toContain('report 7KQ4-M2XP from session a1: Paying');

  const [reports, sessions, errors, some] = await Promise.all([
    logspool('reports', '--reference', '7kq4m2xp'),
    logspool('sessions', '--mdc', 'user=ann', '--version', '1.0'),
    logspool('errors', '--user', 'ann', '--app', 'shop'),
    attempt('search', '--level', 'error', '--newest', '--limit', '2', '--json'),
    logspool('export', '--session', 'a1'),
  ]);
  expect(cellsOf(reports)[1].slice(2, 5)).toEqual(['7KQ4-M2XP', 'a1', 'user=ann plan=7']);
  expect(reports + collect.stdout).not.toContain('\x1b');
  expect(cellsOf(sessions).slice(1)).toEqual([
    ['a1', timeAt(0), '3', '1', '1.0', 'Firefox 140 on Windows', 'user=ann plan=7'],
  ]);
  const [id, ...figures] = cellsOf(errors)[1];
  expect(figures).toEqual([
    ...['open', '1', '1', '1', timeAt(2), 'shop', '1.0 to 1.1', '-'],
    'TypeError: no card for order 17',
  ]);
  expect(ids(fromNdjson(await logspool('search', '--error', id, '--json')))).toEqual([
    'w:2',
    'w:4',
    'w:5',
  ]);
  expect(ids(fromNdjson(some.stdout))).toEqual(['w:9', 'w:6']);
  expect(some.stderr).toContain('there are more');
  const zip = unzipSync(readFileSync(join(cwd, 'logspool-a1.zip')));
  expect(fromNdjson(Buffer.from(zip['records.ndjson']).toString())).toMatchObject(SHOP.slice(0, 3));
});

test("a release's maps are given once, and resolve its stacks after a restart", async () => {
  const { cwd, collect, logspool } = await startShop();
  const scripts = { cart: 'cart/index', admin: 'admin/index', item: '[id]-ab' };
  const entryPoints = Object.entries(scripts).map(([name, out]) => {
    writeFileSync(join(cwd, `${name}.ts`), `// ${name}\n\nthrow new Error('${name}');\n`);
    return { in: `${name}.ts`, out };
  });
  buildSync({ entryPoints, absWorkingDir: cwd, outdir: 'dist', minify: true, sourcemap: true });
  expect(await logspool('maps', 'dist', '--version', '2.0')).toContain('Gave 3 source maps');
  await collect.stop();

  const stack = ['cart/index', '%5Bid%5D-ab', 'other/index']
    .map((path) => `    at https://shop.test/${path}.js:1:7`)
    .join('\n');
  const failed = (minute, version) =>
    at(minute, {
      session: version,
      app: { version },
      error: { name: 'Error', message: '', stack },
    });
  await (await startCollect([], { cwd })).post([failed(20, '2.0'), failed(21, '2.1')]);
  const [mapped, unmapped] = await Promise.all(
    ['2.0', '2.1'].map((version) => logspool('search', '--version', version)),
  );
  expect(mapped).toMatch(/cart\.ts:3:7\n.*item\.ts:3:7\n.*other\/index\.js:1:7/);
  expect(unmapped).toContain('cart/index.js:1:7');
});

test("a pull by MDC outlasts a restart, and waits for that user's page", async () => {
  const { cwd, collect, logspool } = await startShop();
  const given = await logspool('order', '--pull', '--mdc', 'user=ann');
  expect(given).toMatch(/^user=ann: pull the stored records, until/);
  await collect.stop('SIGKILL');
  const { ask } = apiOf(await startCollect([], { cwd }));
  expect(await logspool('order')).toBe(given);
  expect(await ask({ session: 'new', mdc: { user: 'bob' } })).toEqual([]);
  expect(await ask({ session: 'new', mdc: { user: 'ann' } })).toEqual([
    { type: 'pull', id: expect.any(String), mdc: { user: 'ann' } },
  ]);
});

test('erase says what it removed, and needs a subject and the token that may change', async () => {
  const { cwd, attempt, logspool } = await startShop(['--read-only-token', 'support']);
  const refusals = [
    [['erase'], 'say whose records'],
    [['erase', '--mdc', 'user='], 'KEY=VALUE'],
    [['erase', '--user', ''], "a user's id"],
    [['erase', '--session', ''], "a session's id"],
    [['erase', '--mdc', 'user=ann', '--token', 'support'], 'this token may only read'],
  ];
  const outcomes = await Promise.all(refusals.map(([args]) => attempt(...args)));
  expect(outcomes).toMatchObject(
    refusals.map(([, reason]) => ({ code: 1, stderr: expect.stringContaining(reason) })),
  );
  expect(await logspool('erase', '--user', 'ann')).toMatch(
    /removed +files: 4 records\n +not reached +users' devices/,
  );
  const left = fromNdjson(await logspool('search', '--json', '--token', 'support'));
  expect(ids(left)).toEqual(
    ids(SHOP.filter(({ session, mdc }) => session !== 'a1' && mdc?.user !== 'ann')),
  );
  expect(stored(join(cwd, 'logs'))).toEqual(left.map(asSent));
});

test('a collector that is killed while it erases loses nobody else, and finishes at its next start', async () => {
  const dir = tempFolder();
  const first = await startCollect(['--dir', dir, '--max-file-size', '20KB']);
  const sent = records(0, 2000).map((one, index) => ({ ...one, mdc: { user: index % 2 } }));
  await first.post(sent);
  const watcher = watch(dir, () => first.stop('SIGKILL'));
  onTestFinished(() => watcher.close());
  expect(await runCli(['erase', '--dir', dir, '--mdc', 'user=1']).exited).toBe(1);
  expect(stored(dir).length).toBeGreaterThan(1000);

  const second = await startCollect(['--dir', dir]);
  await expect.poll(() => second.stderr).toContain('finished an erasure');
  expect(stored(dir)).toEqual(sent.filter(({ mdc }) => mdc.user === 0));
});
