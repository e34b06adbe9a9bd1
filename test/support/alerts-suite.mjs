// States and alerts, as every back end must have them. `storage()` gives the options, and the flags
// of the command, for collectors on one new folder or table.
import { json } from 'node:stream/consumers';
import { transformSync } from 'esbuild';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { healthOf, mountCollector, serve, startCollect, TOKEN } from './collector.mjs';
import { fromNdjson, ndjson } from './ndjson.mjs';

const MINUTE_MS = 60_000;
const AUTHORISED = { authorization: `Bearer ${TOKEN}` };
export const PUBLIC_URL = 'https://logs.shop.test';

let sequence = 0;

/** A record of this moment, or of `minutesAgo`. */
export const logged = ({ version = '1.0.0', minutesAgo = 0, ...fields } = {}) => ({
  id: `w:${sequence++}`,
  time: new Date(Date.now() - minutesAgo * MINUTE_MS).toISOString(),
  level: 'INFO',
  logger: 'shop.cart',
  message: 'hello',
  session: 's1',
  app: { name: 'shop', ...(version && { version }) },
  ...fields,
});

/** An error of the kind with that name. */
export const failed = (name, fields) =>
  logged({ level: 'ERROR', message: `${name} failed`, data: { fingerprint: name }, ...fields });

const SOURCE = `export function total(cart) {
  const items = cart.items;
  throw new TypeError('no price for ' + items);
}
`;
const build = transformSync(SOURCE, { minify: true, sourcemap: true, sourcefile: 'src/cart.js' });

/** An error in a minified script, whose map `addMap` gives to a collector. */
export function thrown(fields) {
  const column = build.code.indexOf('new TypeError') + 1;
  const stack = `TypeError: no price\n    at t (https://shop.test/assets/app.js:1:${column})`;
  const error = { name: 'TypeError', message: 'no price', stack };
  return logged({ level: 'ERROR', message: 'paying failed', error, ...fields });
}

export async function addMap({ post }, version = '1.0.0') {
  const path = `/api/maps?version=${version}&path=assets/app.js.map`;
  expect((await post(build.map, AUTHORISED, path)).status).toBe(200);
}

export const reportOf = (meta, records) =>
  zipSync({
    'meta.json': Buffer.from(JSON.stringify(meta)),
    'records.ndjson': Buffer.from(ndjson(records)),
  });

export async function errorsOf({ get }, query = '') {
  const answer = await get(`/api/errors?${query}`);
  expect(answer.status).toBe(200);
  return answer.json();
}

/** The state of each kind, by its message. */
export const statesOf = async (collector, query = 'state=all') =>
  Object.fromEntries((await errorsOf(collector, query)).map((row) => [row.message, row.state]));

export async function decide(collector, message, state) {
  const { id } = (await errorsOf(collector, 'state=all')).find((row) => row.message === message);
  const answer = await collector.post(JSON.stringify({ id, state }), AUTHORISED, '/api/errors');
  expect(answer).toMatchObject({ status: 200, body: { id, state } });
}

/** A webhook on loopback. It answers with `status`, and `messages` holds what it took. */
export async function startWebhook() {
  const webhook = { status: 200, attempts: 0, messages: [] };
  webhook.url = await serve(async (request, response) => {
    const message = await json(request);
    webhook.attempts++;
    if (webhook.status === 200) webhook.messages.push(message);
    response.writeHead(webhook.status).end();
  });
  return webhook;
}

/** Waits for the alert of one more error, and gives those before it. Had another been due, it would be among them. */
export async function settled(collector, webhook) {
  const isLast = ({ text }) => text.includes('sentinel failed');
  await collector.post([failed('sentinel')]);
  await expect.poll(() => webhook.messages.some(isLast)).toBe(true);
  expect(webhook.messages.find(isLast).type).toBe('new');
  return webhook.messages.filter((message) => !isLast(message));
}

export function alertsSuite(storage) {
  const alerting = (options, webhook) =>
    mountCollector({ ...options(), alerts: { webhook: webhook.url }, publicUrl: PUBLIC_URL });
  const types = ({ messages }) => messages.map(({ type }) => type);

  test('a resolved error stays so in known releases, and regresses in a later one', async () => {
    const { options } = storage();
    const first = await mountCollector(options());
    await first.post([
      failed('cart'),
      failed('ads'),
      failed('search'),
      logged({ version: '1.1.0' }),
    ]);
    await decide(first, 'cart failed', 'resolved');
    await decide(first, 'ads failed', 'ignored');
    await first.post(['1.0.0', '1.1.0', '0.9.0'].map((version) => failed('cart', { version })));
    expect(await statesOf(first, '')).toEqual({ 'search failed': 'open' });
    expect(await statesOf(first, 'state=resolved')).toEqual({ 'cart failed': 'resolved' });
    await first.close();

    const second = await mountCollector(options());
    await second.post([failed('cart', { version: '1.2.0' }), failed('ads', { version: '1.2.0' })]);
    expect(await statesOf(second, '')).toEqual({
      'cart failed': 'regressed',
      'search failed': 'open',
    });
    await decide(second, 'cart failed', 'resolved');
    await decide(second, 'ads failed', 'open');
    expect(await statesOf(second)).toEqual({
      'cart failed': 'resolved',
      'ads failed': 'open',
      'search failed': 'open',
    });
  });

  test('with no releases, a late backlog is no regression, and a later error is', async () => {
    const collector = await mountCollector(storage().options());
    const fail = (fields) => collector.post([failed('cart', { version: '', ...fields })]);
    await fail({ minutesAgo: 10 });
    await decide(collector, 'cart failed', 'resolved');
    await fail({ minutesAgo: 5 });
    expect(await statesOf(collector)).toEqual({ 'cart failed': 'resolved' });
    await fail({ minutesAgo: -0.01 });
    expect(await statesOf(collector)).toEqual({ 'cart failed': 'regressed' });
  });

  test("a state belongs to its app, and follows its kind when late maps change the kind's id", async () => {
    const collector = await mountCollector(storage().options());
    await collector.post([thrown()]);
    const [before] = await errorsOf(collector);
    await decide(collector, 'no price', 'resolved');
    await collector.post([thrown({ app: { name: 'admin', version: '2.0.0' } })]);
    await addMap(collector);
    const shop = async () => (await errorsOf(collector, 'state=all&app=shop'))[0];
    await expect.poll(async () => (await shop()).id).not.toBe(before.id);
    expect((await shop()).state).toBe('resolved');
    expect(await errorsOf(collector)).toMatchObject([{ app: 'admin', state: 'open' }]);
  });

  test.each(['1.0.0', '1.1.0'])('a bug is not new again if only %s has maps', async (mapped) => {
    const [{ options }, webhook] = [storage(), await startWebhook()];
    const silent = await mountCollector(options());
    await addMap(silent, mapped);
    await silent.post([thrown()]);
    await silent.close();
    // ClickHouse notes arrivals in whole seconds.
    const second = () => Math.floor(Date.now() / 1000);
    await expect.poll(second).toBeGreaterThan(second());

    const collector = await alerting(options, webhook);
    await collector.post([thrown({ version: '1.1.0' })]);
    expect(await settled(collector, webhook)).toEqual([]);
    const [{ id }] = await errorsOf(collector, 'version=1.0.0&text=price');
    for (const state of ['ignored', 'resolved']) {
      await collector.post(JSON.stringify({ id, state }), AUTHORISED, '/api/errors');
      expect(await errorsOf(collector, 'state=all&text=price')).toMatchObject([
        { state },
        { state },
      ]);
    }
  });

  test('a kind that late maps split gives its state to each part', async () => {
    const webhook = await startWebhook();
    const collector = await alerting(storage().options, webhook);
    const elsewhere = thrown();
    elsewhere.error.stack = elsewhere.error.stack.replace(/\d+\)$/, '1)');
    await collector.post([thrown(), elsewhere]);
    await expect.poll(() => types(webhook)).toEqual(['new']);
    await decide(collector, 'no price', 'resolved');
    await addMap(collector);
    const states = async () => (await errorsOf(collector, 'state=all')).map(({ state }) => state);
    await expect.poll(states).toEqual(['resolved', 'resolved']);
    expect(await settled(collector, webhook)).toHaveLength(1);
  });

  test('a new kind, its regression and a report each alert once, and history does not', async () => {
    const [{ options }, webhook] = [storage(), await startWebhook()];
    const silent = await mountCollector(options());
    await silent.post([failed('old')]);
    await silent.post(reportOf({ note: 'old note' }, [logged()]), {}, '/sessions');
    await addMap(silent);
    await addMap(silent, '1.1.0');
    await silent.close();

    const collector = await alerting(options, webhook);
    const error = thrown({ mdc: { user: 'ann' } });
    const extension = {
      name: 'Error',
      message: 'x',
      stack: '    at chrome-extension://abc/x.js:1:1',
    };
    await collector.post([
      failed('old'),
      thrown({ error: extension }),
      error,
      thrown({ session: 's2' }),
    ]);
    await expect.poll(() => types(webhook)).toEqual(['new']);
    const link = `${PUBLIC_URL}/#session=s1&record=${encodeURIComponent(error.id)}`;
    expect(webhook.messages[0]).toEqual({
      type: 'new',
      link,
      text: [
        'New error in `shop 1.0.0`',
        '`TypeError: no price`',
        "at `src/cart.js:3`: `throw new TypeError('no price for ' + items);`",
        '2 times in 2 sessions, 1 user',
        link,
      ].join('\n'),
    });

    await decide(collector, 'no price', 'resolved');
    await collector.post([thrown(), thrown({ version: '1.1.0', session: 's3' })]);
    await expect.poll(() => types(webhook)).toEqual(['new', 'regressed']);
    expect(webhook.messages[1].text).toMatch(/^Regression in `shop 1.1.0`[^]*#session=s3&/);
    const report = reportOf({ note: 'Paying fails', reference: '7KQ4-M2XP' }, [logged()]);
    const { body } = await collector.post(report, {}, '/sessions');
    await expect
      .poll(() => webhook.messages[2])
      .toEqual({
        type: 'report',
        text: expect.stringMatching(/`Paying fails`\nreference `7KQ4-M2XP`/),
        link: `${PUBLIC_URL}/#report=${body.id}`,
      });
    await collector.close();

    const restarted = await alerting(options, webhook);
    await restarted.post(report, {}, '/sessions');
    await restarted.post([thrown({ version: '1.1.0' })]);
    expect(await settled(restarted, webhook)).toHaveLength(3);
  });

  test("a spike is judged against the kind's own past", async () => {
    const [{ options }, webhook] = [storage(), await startWebhook()];
    const many = (name, count, fieldsOf) =>
      Array.from({ length: count }, (_, n) => failed(name, { session: `v${n}`, ...fieldsOf?.(n) }));
    const silent = await mountCollector(options());
    const names = ['rare', 'loop', 'backlog', 'ignored'];
    await silent.post([
      ...names.flatMap((name) => many(name, 6, (n) => ({ minutesAgo: 30 + 60 * n }))),
      ...many('steady', 300, (n) => ({ minutesAgo: 11 + n / 3 })),
    ]);
    await decide(silent, 'ignored failed', 'ignored');
    await silent.close();

    const collector = await alerting(options, webhook);
    await collector.post([
      ...['rare', 'steady', 'ignored'].flatMap((name) => many(name, 40)),
      ...many('loop', 40, () => ({ session: 'one' })),
      ...many('backlog', 40, () => ({ minutesAgo: 60 })),
    ]);
    await expect.poll(() => types(webhook)).toEqual(['spike']);
    await collector.post(many('rare', 40));
    expect(await settled(collector, webhook)).toMatchObject([
      {
        text: expect.stringMatching(
          /rare failed`\n40 times in 40 sessions within 10 minutes; usually less/,
        ),
      },
    ]);
  });

  test('a storm becomes one digest', async () => {
    const webhook = await startWebhook();
    const collector = await alerting(storage().options, webhook);
    await collector.post(Array.from({ length: 60 }, (_, n) => failed(`kind ${n}`)));
    await expect.poll(() => types(webhook)).toEqual(['digest']);
    expect(await settled(collector, webhook)).toMatchObject([
      {
        text: expect.stringMatching(/^Digest: 60 new errors\n(New error in .*\n){15}and 45 more\n/),
      },
    ]);
  });

  test('an alert waits through a broken webhook and a kill, but not through an erasure', async () => {
    const [{ flags }, webhook] = [storage(), await startWebhook()];
    const start = () =>
      startCollect([...flags, '--read-token', TOKEN, '--alert-webhook', webhook.url]);
    webhook.status = 500;
    const first = await start();
    await first.post([failed('cart'), failed('private', { session: 's2', mdc: { user: 'ann' } })]);
    await expect.poll(async () => (await healthOf(first)).warnings?.alerts).toMatch(/answers 500/);
    expect(await first.metric('logspool_alerts_waiting{channel="webhook"}')).toBe(2);
    expect((await first.post('{"user":"ann"}', AUTHORISED, '/api/erase')).body.failed).toEqual([]);
    await first.post([failed('search')]);
    await first.stop('SIGKILL');

    webhook.status = 200;
    const second = await start();
    await expect.poll(() => webhook.messages).toHaveLength(2);
    const messages = await settled(second, webhook);
    expect(messages.map(({ text }) => /(\w+) failed/.exec(text)[1])).toEqual(['cart', 'search']);
    expect(messages[0].link.startsWith(`${second.url}/#`)).toBe(true);
  });

  test('the first session of a new kind is pulled, if the collector is told to', async () => {
    const collector = await mountCollector({ ...storage().options(), autoPull: true });
    await collector.post([failed('cart', { session: 'first' })]);
    await collector.post([failed('cart', { session: 'second' })]);
    const orders = async () => (await collector.get('/api/orders')).json();
    await expect.poll(orders).toMatchObject([{ type: 'pull', session: 'first' }]);
    const question = JSON.stringify({ session: 'next', stored: ['first', 'second'] });
    const { body } = await collector.post(question, {}, '/logs?orders');
    expect(body.orders).toEqual([{ type: 'pull', id: expect.any(String), session: 'first' }]);
  });

  test('a kind as Markdown has its numbers, its code and its steps, with logged text as code', async () => {
    const collector = await mountCollector({ ...storage().options(), publicUrl: PUBLIC_URL });
    await addMap(collector);
    const click = logged({ logger: 'capture.interaction', message: 'click `Pay` @all\n# now' });
    await collector.post([click, thrown(), logged({ message: 'afterwards' })]);
    const [{ id }] = await errorsOf(collector);
    const markdown = await (await collector.get(`/api/errors/markdown?id=${id}`)).text();
    expect(markdown).toMatch(
      /^# `TypeError: no price`\n\n- \*\*State:\*\* open\n.*1 time in 1 session/,
    );
    expect(markdown).toContain(`(${PUBLIC_URL}/#kind=${id})`);
    expect(markdown).toContain('at total (src/cart.js:3:9)');
    expect(markdown).toContain("> 3 |   throw new TypeError('no price for ' + items);");
    expect(markdown).toContain('1. `` click `Pay` @all # now ``, ');
    expect(markdown).not.toContain('afterwards');
    expect((await collector.get('/api/errors/markdown?id=0')).status).toBe(404);
  });

  test('an error from a wrong clock still has its stack', async () => {
    const collector = await mountCollector(storage().options());
    await addMap(collector);
    for (const minutesAgo of [1e6, -1e6]) {
      await collector.post([thrown({ minutesAgo, session: `${minutesAgo}` })]);
      const [{ id }] = await errorsOf(collector);
      const markdown = await (await collector.get(`/api/errors/markdown?id=${id}`)).text();
      expect(markdown).toContain('at total (src/cart.js:3:9)');
    }
  });

  test('an upload does not bring back what was erased', async () => {
    const { options } = storage();
    const first = await mountCollector(options());
    const ann = { mdc: { userId: 'ann' } };
    const past = [logged({ minutesAgo: 2 }), logged({ ...ann, minutesAgo: 1 })];
    const meta = { session: { id: 's1' }, note: 'secret note', reference: 'AAAA-AAAA' };
    const upload = (collector, ...parts) => collector.post(reportOf(...parts), {}, '/sessions');
    await upload(first, meta, past);
    expect(await (await first.get('/api/uploads?user=ann')).json()).toHaveLength(1);
    await first.erase({ user: 'ann' });
    await first.close();

    const second = await mountCollector(options());
    const unshipped = logged({ ...ann, minutesAgo: 1, level: 'DEBUG' });
    const fromFastClock = logged({ ...ann, minutesAgo: -600 });
    for (const again of [meta, { ...meta, exportedAt: 'later' }, { note: 'it had waited' }]) {
      expect((await upload(second, again, [...past, unshipped, fromFastClock])).status).toBe(200);
    }
    expect(await (await second.get('/api/uploads')).json()).toEqual([]);
    expect(await (await second.get('/api/records')).text()).toBe('');

    const later = [logged({ mdc: { userId: 'bob' }, minutesAgo: 1 }), logged(ann)];
    const { body } = await upload(second, { note: 'a new one' }, [...past, ...later]);
    expect(body).toMatchObject({ accepted: 2, repeated: 0 });
    expect(await (await second.get('/api/uploads')).json()).toMatchObject([{ note: 'a new one' }]);
    const zip = unzipSync(
      new Uint8Array(await (await second.get(`/api/uploads?id=${body.id}`)).arrayBuffer()),
    );
    expect(fromNdjson(Buffer.from(zip['records.ndjson']).toString())).toMatchObject(later);
  });
}
