import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createCollector, mailDestination } from '../../dist/collector/index.js';
import {
  addMap,
  alertsSuite,
  decide,
  errorsOf,
  failed,
  logged,
  PUBLIC_URL,
  reportOf,
  startWebhook,
  statesOf,
  thrown,
} from '../support/alerts-suite.mjs';
import { mountCollector, runCli, startCollect, tempFolder, TOKEN } from '../support/collector.mjs';
import { startSmtp } from '../support/smtp.mjs';

const ADDRESSES = { from: 'logs@example.org', to: 'team@example.org' };

describe('on a folder', () => {
  alertsSuite(() => {
    const dir = tempFolder();
    return { options: () => ({ dir }), flags: ['--dir', dir] };
  });
});

test('states outlast a rebuilt index, and those of a later format are not misread', async () => {
  const first = await mountCollector();
  await first.post([failed('cart')]);
  await decide(first, 'cart failed', 'resolved');
  await first.close();
  const state = join(first.dir, '.logspool');
  for (const name of readdirSync(state).filter((each) => !each.endsWith('.json'))) {
    rmSync(join(state, name), { recursive: true });
  }
  const second = await mountCollector({ dir: first.dir });
  expect(await statesOf(second)).toEqual({ 'cart failed': 'resolved' });
  await second.close();

  writeFileSync(join(state, 'states.json'), '[{"id":"x","format":2}]');
  const third = await mountCollector({ dir: first.dir });
  expect((await third.get('/api/errors')).status).toBe(500);
  expect(third.reports).toEqual([expect.stringContaining('needs a later logspool')]);
});

test('a wrong decision is refused', async () => {
  const { post, get } = await mountCollector({ readOnlyToken: 'support' });
  const status = async (body, token = TOKEN) =>
    (await post(JSON.stringify(body), { authorization: `Bearer ${token}` }, '/api/errors')).status;
  expect(await status({ id: 'abc', state: 'resolved' })).toBe(404);
  expect(await status({ id: 'abc', state: 'regressed' })).toBe(400);
  expect(await status({ state: 'open' })).toBe(400);
  expect(await status({ id: 'abc', state: 'open' }, 'support')).toBe(403);
  for (const query of ['state=fixed', 'sort=old', 'user=']) {
    expect((await get(`/api/errors?${query}`)).status).toBe(400);
  }
});

test.each([
  [{ alerts: { webhook: 'https://chat.test/hook' } }, /publicUrl must be/],
  [
    { alerts: { webhook: 'chat.test/secret' }, publicUrl: PUBLIC_URL },
    /webhook must be a URL(?!.*secret)/,
  ],
  [
    { alerts: { mail: { url: 'smtp://mail.test' } }, publicUrl: PUBLIC_URL },
    /alerts.mail.from must/,
  ],
  [{ autoPull: true, dir: undefined, destinations: [{ name: 'a', write() {} }] }, /ClickHouse/],
])('%j is refused at once', (options, message) => {
  expect(() => createCollector({ dir: 'unused', ...options })).toThrow(message);
});

test('mail has the stack, waits for no webhook, and sends the link of a text that is refused', async () => {
  const [smtp, webhook] = [
    await startSmtp({ refuse: ({ text }) => text.includes('spam') && 554 }),
    await startWebhook(),
  ];
  webhook.status = 503;
  const alerts = { webhook: webhook.url, mail: { url: smtp.url, ...ADDRESSES } };
  const collector = await mountCollector({ alerts, publicUrl: PUBLIC_URL });
  await addMap(collector);
  await collector.post([thrown()]);
  await expect.poll(() => smtp.mails).toHaveLength(1);
  expect(smtp.mails[0].headers.subject).toBe(
    '[logspool] New error in shop 1.0.0: TypeError: no price',
  );
  expect(smtp.mails[0].text).toMatch(
    /logs.shop.test\/#session=s1[^]*at total \(src\/cart.js:3:9\)/,
  );
  await collector.post([failed('spam')]);
  await expect.poll(() => smtp.mails[1]?.text).toMatch(/was refused[^]*#session=s1/);
});

test("the mail destination has the source and a link, and mails a release's kind once", async () => {
  const smtp = await startSmtp();
  const mail = mailDestination({ url: smtp.url, ...ADDRESSES, interval: 0, context: 0 });
  const collector = await mountCollector({ destinations: [mail], publicUrl: PUBLIC_URL });
  await addMap(collector);
  await collector.post([thrown(), thrown(), thrown()]);
  await expect.poll(() => smtp.mails).toHaveLength(1);
  expect(smtp.mails[0].text).toMatch(
    /logs.shop.test\/#session=s1[^]*src\/cart.js:3:9[^]*2 more times/,
  );
  await collector.post([thrown(), failed('ads')]);
  await expect.poll(() => smtp.mails).toHaveLength(2);
  await decide(collector, 'ads failed', 'ignored');
  await addMap(collector, '1.1.0');
  await collector.post([failed('ads', { version: '1.1.0' }), thrown({ version: '1.1.0' })]);
  await expect
    .poll(() => smtp.mails.map(({ text }) => text.match(/\w+ failed/g)))
    .toEqual([['paying failed'], ['ads failed'], ['paying failed']]);
});

test('the metrics count new records by app and level, with a limit on the names', async () => {
  const collector = await mountCollector();
  const sent = [
    logged(),
    failed('cart'),
    logged({ level: 'SEVERE' }),
    logged({ app: { name: 'a"\n' } }),
  ];
  await collector.post([...sent, ...sent]);
  await collector.post(Array.from({ length: 150 }, (_, n) => logged({ app: { name: `app${n}` } })));
  const count = (app, level) =>
    collector.metric(`logspool_app_records_total{app="${app}",level="${level}"}`);
  expect([
    await count('shop', 'INFO'),
    await count('shop', 'ERROR'),
    await count('shop', 'FATAL'),
    await count('a\\"\\n', 'INFO'),
    await count('other', 'INFO'),
  ]).toEqual([1, 2, 0, 1, 52]);
});

test('the commands resolve a kind, print it, gate a release and test the alerts', async () => {
  const [cwd, webhook] = [tempFolder(), await startWebhook()];
  const collect = await startCollect(['--read-token', TOKEN, '--alert-webhook', webhook.url], {
    cwd,
  });
  async function logspool(...args) {
    const run = runCli([...args, '--token', TOKEN], { cwd });
    return [await run.exited, run.stdout + run.stderr];
  }
  const visits = (version, failing) =>
    Array.from({ length: 40 }, (_, n) => {
      const fields = { version, session: `${version}-${n}` };
      const start = logged({ ...fields, id: `${version}-${n}:0` });
      return n < failing
        ? [start, failed('cart', { ...fields, id: `${version}-${n}:1` })]
        : [start];
    }).flat();
  await collect.post([
    ...visits('1.0.0', 1),
    ...visits('1.1.0', 2),
    ...visits('1.1.1', 0).slice(0, 2),
    ...visits('1.2.0', 20),
  ]);
  const [{ id }] = await errorsOf(collect);
  await expect.poll(() => webhook.messages).toHaveLength(1);

  expect(await logspool('resolve', id, collect.url)).toEqual([0, `${id} is resolved\n`]);
  const [ticket, list, worse, fine, unknown, sent] = await Promise.all([
    logspool('ticket', id),
    logspool('releases', '--app', 'shop'),
    logspool('releases', '--check'),
    logspool('releases', '--check', '--version', '1.1.0'),
    logspool('releases', '--check', '--app', 'shpo'),
    logspool('test-alert'),
  ]);
  expect(ticket).toEqual([0, expect.stringContaining('**State:** resolved')]);
  expect(list[1]).toMatch(/NO ERROR.*\nshop +1.2.0 +40 +0 +50% +100%/);
  expect(worse).toEqual([
    1,
    'shop 1.2.0 is worse than 1.1.0: 50% of sessions had an error, up from 5%.\n',
  ]);
  expect(fine).toEqual([0, 'shop 1.1.0 is not clearly worse than 1.0.0.\n']);
  expect(unknown).toEqual([1, expect.stringContaining('no release matches')]);
  expect([sent, webhook.messages[1].type]).toEqual([[0, 'webhook: sent\n'], 'test']);
  webhook.status = 404;
  expect(await logspool('test-alert')).toEqual([1, expect.stringContaining('answers 404')]);
  expect(await logspool('ignore', id)).toEqual([0, `${id} is ignored\n`]);
  expect(await logspool('reopen', id)).toEqual([0, `${id} is open\n`]);
});

test('the states, alerts and erasures of format 1 open', async () => {
  const [dir, webhook] = [tempFolder(), await startWebhook()];
  cpSync('test/fixtures/formats/0.3.0/triage', dir, { recursive: true });
  const collector = await mountCollector({
    dir,
    alerts: { webhook: webhook.url },
    publicUrl: PUBLIC_URL,
  });
  expect(await statesOf(collector)).toEqual({
    'cart failed': 'resolved',
    'search failed': 'regressed',
    'ads failed': 'ignored',
    'waiting failed': 'open',
  });
  await expect
    .poll(() => webhook.messages)
    .toMatchObject([{ type: 'new', text: expect.stringContaining('waiting failed') }]);
  await collector.post(
    reportOf({ session: { id: 'gone' }, reference: 'AAAA-AAAA' }, [logged()]),
    {},
    '/sessions',
  );
  expect(await (await collector.get('/api/uploads')).json()).toEqual([]);
});
