import { expect, test } from 'vitest';
import { mountCollector, stored } from '../support/collector.mjs';
import { burst, configurePage, flush, messagesOf, numbered } from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { logOne, openShipping } from '../support/shipping.mjs';

const scene = useScene();
const signIn = (page, user) => page.evaluate((user) => logspool.MDC.put('user', user), user);
const renew = (page) => page.evaluate(() => logspool.session.renew());

/** A device with three past sessions behind a flight recorder, none of which has shipped a record. */
async function deviceWithPast(collector, orders) {
  const file = { ship: { url: `${collector.url}/logs`, level: 'error' } };
  const page = await scene.open();
  await configurePage(page, file);
  const sessions = [];
  for (const [user, tag] of [
    ['ann', 'first'],
    ['bob', 'second'],
    ['ann', 'third'],
  ]) {
    sessions.push(await renew(page));
    await logOne(page, 'debug', `${tag} signed out`);
    await signIn(page, user);
    await burst(page, 2, tag);
  }
  await signIn(page, 'bob');
  await logOne(page, 'debug', 'bob in the third');
  await renew(page);
  await flush(page);
  const visit = () => configurePage(page, { ship: { ...file.ship, orders } });
  return { page, sessions, visit };
}

const sessionMessages = (tag) => [`${tag} signed out`, ...numbered(2, tag)];
const pulled = (page) => page.evaluate(() => localStorage.getItem('logspool.pulled.app.log'));

test('a pull reaches a page with nothing to ship, and returns only that session', async () => {
  const collector = await mountCollector();
  const { sessions, visit } = await deviceWithPast(collector, { pull: true });
  await collector.order({ type: 'pull', session: sessions[1] });
  await visit();
  const standing = async () => (await collector.get('/api/orders')).json();
  await expect.poll(standing).toEqual([]);
  expect(messagesOf(stored(collector.dir))).toEqual(sessionMessages('second'));
});

test("a pull by MDC waits for that user, and returns that user's records only", async () => {
  const collector = await mountCollector();
  const { page, visit } = await deviceWithPast(collector, { pull: true });
  await collector.order({ type: 'pull', mdc: { user: 'ann' } });
  await visit();
  await signIn(page, 'ann');
  await expect.poll(() => pulled(page)).not.toBeNull();
  expect(messagesOf(stored(collector.dir))).toEqual(['first', 'third'].flatMap(sessionMessages));
});

test('a level order by MDC reaches a quiet page, which has not opted in to pulls', async () => {
  const collector = await mountCollector();
  const { page, visit } = await deviceWithPast(collector, true);
  await collector.order({ type: 'pull', mdc: { user: 'ann' } });
  await collector.order({ type: 'level', mdc: { user: 'ann' }, logger: 'shop', level: 'trace' });
  await signIn(page, 'ann');
  await visit();
  await expect.poll(() => page.evaluate(() => logspool.getLogger('shop').level.name)).toBe('TRACE');
  await flush(page, { ship: true });
  expect([stored(collector.dir), await pulled(page)]).toEqual([[], null]);
});

test("an app's own endpoint gets one empty request, and a pull needs a name and consent", async () => {
  const page = await openShipping(scene, { level: 'error', orders: { pull: true } });
  await expect.poll(() => scene.site.requests.map(({ text }) => text)).toEqual(['']);
  await page.evaluate(() => logspool.setConsent('store'));
  await logOne(page, 'debug', 'without consent');
  await page.evaluate(() => logspool.setConsent('ship'));
  await logOne(page, 'debug', 'with consent');
  const session = await page.evaluate(() => logspool.session.id);
  await renew(page);
  const orders = [
    { type: 'pull', id: 'nobody', mdc: {} },
    { type: 'pull', id: 'named', session },
  ];
  scene.site.answer = (response, request) => {
    request.keep();
    response.end(JSON.stringify({ orders }));
  };
  await logOne(page, 'error', 'failed');
  await flush(page, { ship: true });
  await expect.poll(() => pulled(page)).toBe('["nobody","named"]');
  expect(messagesOf(scene.site.received)).toEqual(['failed', 'with consent']);
});
