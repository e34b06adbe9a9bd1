import { unzipSync } from 'fflate';
import { afterEach, expect, test } from 'vitest';
import { mountCollector, records, serve, TOKEN } from '../support/collector.mjs';
import { triageOnPage } from '../support/collector-page.mjs';
import { useScene } from '../support/scene.mjs';
import { exportZip, META, minifiedFailure, record } from '../support/shop-session.mjs';
import { viewerIn } from '../support/viewer-page.mjs';
import { failedCheckout, route, sessionOf } from '../support/viewer-story.mjs';
import { waitForElement } from '../support/wait-for-element.mjs';

const scene = useScene();
const faults = [];
afterEach(() => expect(faults.splice(0)).toEqual([]));

/** Opens the page. `requests` are the routes under api/ that it has asked, with their queries. */
async function openViewer(url) {
  const page = await scene.open();
  const requests = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => requests.push(...request.url().split('/api/').slice(1)));
  await page.setViewport({ width: 1366, height: 800 });
  await page.goto(url);
  return { ...viewerIn(page), requests, hash: () => page.evaluate(() => location.hash) };
}

const fitsWidth = (page) =>
  page.$eval('>>> .list-page', (list) => list.scrollWidth <= list.clientWidth);

const authorised = { authorization: `Bearer ${TOKEN}` };
const release = (version) => ({ name: 'shop', version });

test('asks for the token, then shows sessions and follows them', async () => {
  const collector = await mountCollector();
  await collector.post([record(1), record(2, { session: 'a&b c' })]);
  const viewer = await openViewer(collector.url);
  await expect.poll(() => viewer.text('h2')).toBe('This collector asks for its token');
  expect(await viewer.seriousFindings()).toEqual([]);
  await viewer.type('Token', 'wrong\n');
  await expect.poll(() => viewer.text('h2')).toBe('The collector refused that token');
  await viewer.type('Token', `${collector.url}/#token=${TOKEN}\n`);
  await expect.poll(async () => (await viewer.texts('.main .id')).sort()).toEqual(['a&b c', 's1']);
  await viewer.click('Live', 'a');
  await expect.poll(viewer.messages).toEqual(['record 1', 'record 2']);

  await viewer.click('Sessions', 'a');
  await viewer.click('No user', 'a[href*="a%26b"]');
  await expect.poll(viewer.messages).toEqual(['record 2']);
  await collector.post([record(3), record(4, { session: 'a&b c' })]);
  await expect.poll(viewer.messages).toEqual(['record 2', 'record 4']);
});

/** A proxy before the collector, which `setDown` takes away and brings back. */
async function proxyFor(collector) {
  let isDown = false;
  const url = await serve((request, response) => {
    if (isDown) response.writeHead(502).end();
    else collector.handler(request, response);
  });
  return { url, setDown: (down) => (isDown = down) };
}

test('a good token outlasts a reload and a wrong link, and a new tab gets it', async () => {
  const collector = await mountCollector();
  await collector.post([record(1), record(2, { session: 'other' })]);
  const viewer = await openViewer(`${collector.url}/#token=${TOKEN}&session=s1`);
  await expect.poll(viewer.messages).toEqual(['record 1']);
  expect(await viewer.hash()).toBe('#session=s1');
  await viewer.page.reload();
  await expect.poll(viewer.messages).toEqual(['record 1']);

  await viewer.page.goto(`${collector.url}/#token=wrong&session=other`);
  await expect.poll(viewer.messages).toEqual(['record 2']);
  expect(await viewer.text('.toast')).toContain('refused the link’s token');

  // With a request held open by each, six tabs would use up the browser's connections.
  const tabs = [];
  for (let n = 0; n < 6; n++) {
    tabs.push(await openViewer(`${collector.url}/#session=s1`));
    await expect.poll(tabs[n].messages).toEqual(['record 1']);
  }
  await collector.post([record(3)]);
  await expect.poll(tabs[5].messages).toEqual(['record 1', 'record 3']);
  expect(await viewer.page.evaluate(() => JSON.stringify(localStorage))).not.toContain(TOKEN);
});

test('says when the collector is down, and then catches up on all that it missed', async () => {
  const collector = await mountCollector();
  await collector.post([record(1)]);
  const { url, setDown } = await proxyFor(collector);
  const viewer = await openViewer(`${url}/#token=${TOKEN}&view=live`);
  await expect.poll(viewer.messages).toEqual(['record 1']);

  setDown(true);
  await expect.poll(() => viewer.text('.live')).toBe('Disconnected');
  await collector.post([record(2, { level: 'ERROR' }), ...records(3, 1202)]);
  setDown(false);
  await expect.poll(() => viewer.text('.total')).toBe('1,201 records');
  expect(await viewer.text('.live')).toBe('Live');

  await viewer.click('Sessions', 'a');
  await expect.poll(() => viewer.texts('.main .id')).toEqual(['s1']);
  setDown(true);
  await expect.poll(() => viewer.text('.notice')).toContain('does not answer');
  setDown(false);
  await expect.poll(() => viewer.texts('.notice')).toEqual([]);
});

test('leads from a month of records to a new bug and its release, also on a phone', async () => {
  const collector = await mountCollector();
  const viewer = await openViewer(scene.site.url);
  await triageOnPage(viewer.page, collector);
  const [{ id }] = await (await collector.get('/api/errors')).json();
  await viewer.page.setViewport({ width: 360, height: 640 });
  for (const hash of [`kind=${id}`, 'view=releases']) {
    await viewer.page.goto(`${collector.url}/#${hash}`);
    await expect
      .poll(() => viewer.texts(hash === 'view=releases' ? '.routes' : '.graph'))
      .toHaveLength(1);
    expect(await viewer.seriousFindings()).toEqual([]);
    expect(await fitsWidth(viewer.page)).toBe(true);
  }
  await viewer.page.goto(`${collector.url}/#kind=${id}`);
  await viewer.page.evaluate(
    () => (navigator.clipboard.writeText = (text) => (window.copied = text)),
  );
  await viewer.click('Copy as Markdown');
  await expect.poll(() => viewer.page.evaluate(() => window.copied)).toContain('RangeError');
});

test('searches sessions on the server, in pages, and downloads no record', async () => {
  const collector = await mountCollector();
  const crowd = Array.from({ length: 70 }, (_, n) =>
    sessionOf(`s${n}`, `u-${n}`, [[n, route('/')]]),
  );
  await collector.post([...crowd.flat(), ...sessionOf('paying', 'a+b@x', failedCheckout())]);
  const viewer = await openViewer(`${collector.url}/#token=${TOKEN}`);
  const users = () => viewer.texts('.cover');
  await expect.poll(async () => (await users()).length).toBe(50);
  await viewer.click('Show more');
  await expect.poll(async () => new Set(await users()).size).toBe(71);

  await viewer.type('User, or any MDC key=value', 'a+b@x\n');
  await expect.poll(users).toEqual(['a+b@x']);
  expect(await viewer.text('tbody tr')).toMatch(/paying 3 errors4\.12\.0/);
  expect(await viewer.hash()).toBe('#view=sessions&user=a%2Bb%40x');
  expect(viewer.requests.filter((path) => /^(records|live)/.test(path))).toEqual([]);
  expect(await viewer.seriousFindings()).toEqual([]);

  await viewer.type('Search', 'in no record\n');
  await expect.poll(() => viewer.text('.blank h2')).toBe('No sessions match');
  await viewer.page.goBack();
  await expect.poll(users).toEqual(['a+b@x']);
  await viewer.click('Records', 'a');
  await waitForElement(viewer.page, '>>> .results');
  await viewer.type('Search', 'retrying\n');
  await expect.poll(() => viewer.texts('.results .message')).toEqual(['retrying']);
  await viewer.click('Jan 5', 'a.row');
  await expect.poll(viewer.selected).toBe('retrying');
});

test("leads from an error to its moment and, with its release's map, to the line of code", async () => {
  const { error, map } = await minifiedFailure();
  const collector = await mountCollector();
  await collector.post([
    ...sessionOf('old', 'ann', failedCheckout(error).slice(0, 9), release('1.0')),
    ...sessionOf(
      'new',
      'bob',
      failedCheckout(error).map(([second, step]) => [second + 600, step]),
      release('1.1'),
    ),
  ]);
  await collector.post(map, authorised, '/api/maps?version=1.1&path=assets/shop.min.js.map');
  await collector.post(map, authorised, '/api/maps?version=1.0&path=assets/shop.min.js.map');
  await collector.post(map, authorised, '/api/maps?version=1.1&path=assets/admin.js.map');
  const viewer = await openViewer(`${collector.url}/#token=${TOKEN}&view=errors`);
  await expect
    .poll(async () => (await viewer.texts('.kind')).sort())
    .toEqual(['Crash', 'Hang', 'TypeError']);
  expect(await viewer.text('tr.error')).toMatch(/2 sessions1\.0 → 1\.1/);
  expect(await viewer.seriousFindings()).toEqual([]);

  await expect.poll(() => viewer.text('tr.error .id')).toBe('src/checkout.js:3');

  await viewer.click('TypeError', 'a');
  await expect.poll(() => viewer.text('.culprit code')).toContain('order.shipping.price');
  await viewer.click('Open the session at that moment', 'a');
  await expect.poll(viewer.selected).toBe('payment failed');
  await expect.poll(() => viewer.text('.culprit code')).toContain('order.shipping.price');
  expect(new Set(viewer.requests.filter((path) => path.startsWith('maps?id'))).size).toBe(1);
  await viewer.page.keyboard.press('?');
  await expect.poll(() => viewer.text('.help h2')).toBe('Keyboard');
  await viewer.click('Error');
  await expect.poll(viewer.hash).toBe('#session=new&is=ERROR&record=neww%3A8');

  // A colleague has the link, and a token of their own.
  const link = viewer.page.url();
  await viewer.page.close();
  const colleague = await openViewer(link);
  await colleague.type('Token', `${TOKEN}\n`);
  await expect.poll(colleague.selected).toBe('payment failed');
  expect(await colleague.text('.total')).toBe('3 of 13 records');

  await colleague.click('Errors', 'a');
  await colleague.click('2 sessions', 'a');
  await colleague.click('ann', 'a');
  await expect.poll(colleague.selected).toBe('payment failed');

  // Another release's map would name a wrong line.
  await collector.post(sessionOf('unmapped', 'cy', failedCheckout(error), release('0.9')));
  await colleague.page.goto(`${collector.url}/#session=unmapped&record=unmappedw:8`);
  await expect.poll(() => colleague.text('.detail')).toContain('--version 0.9');
  expect(await colleague.texts('.resolved')).toEqual([]);
});

test('shows a report with its note, its session and its zip, and all that users wrote as text', async () => {
  const markup = '<img src=x onerror=alert(1)>"&';
  const collector = await mountCollector();
  const error = { name: markup, message: markup, stack: `at a (${markup}:1:1)` };
  const records = sessionOf(markup, markup, failedCheckout(error), release(markup));
  await collector.post(records);
  const zip = exportZip(records, {
    ...META,
    session: markup,
    note: markup,
    reference: '7KQ4-M2XP',
  });
  await collector.post(Buffer.from(zip), { 'content-type': 'application/zip' }, '/sessions');
  const viewer = await openViewer(`${collector.url}/#token=${TOKEN}`);
  await expect.poll(() => viewer.text('.unread')).toBe('1');
  await expect.poll(() => viewer.text('td.main')).toBe(`${markup} ${markup} report`);
  await viewer.click('Errors', 'a');
  await expect.poll(() => viewer.text('tr.error .kind')).toBe(markup);
  expect(await viewer.texts('img')).toEqual([]);

  await viewer.click('Reports', 'a');
  await expect.poll(() => viewer.text('.words')).toBe(markup);
  await expect.poll(() => viewer.texts('.unread')).toEqual([]);
  await viewer.type('Search', '7kq4m2xp\n');
  await expect.poll(() => viewer.texts('.chips .link')).toEqual(['Clear all filters']);
  await expect.poll(() => viewer.text('.words')).toBe(markup);
  expect(await viewer.seriousFindings()).toEqual([]);
  expect(await viewer.saved('Zip')).toEqual(zip);
  await viewer.click('Open the report', 'a');
  await expect.poll(() => viewer.text('.identity')).toContain('7KQ4-M2XP');
  expect(await viewer.text('.quote p')).toBe(markup);

  await viewer.page.goBack();
  await viewer.click('Session <img', 'a');
  await expect.poll(() => viewer.text('.total')).toBe('13 records');
  const exported = unzipSync(await viewer.saved('Export'))['records.ndjson'];
  expect(Buffer.from(exported).toString().trimEnd().split('\n')).toHaveLength(13);

  await viewer.page.goto(`${collector.url}/#view=live`);
  await viewer.page.setViewport({ width: 360, height: 640 });
  for (const list of ['Sessions', 'Errors', 'Reports', 'Records']) {
    await viewer.click(list, 'nav a');
    await expect.poll(() => viewer.text('nav [aria-current]')).toBe(list);
    await waitForElement(viewer.page, '>>> .caption');
    expect(await fitsWidth(viewer.page)).toBe(true);
  }
});

test('each of two reports from one session shows its own note', async () => {
  const collector = await mountCollector();
  const records = sessionOf('s1', 'ann', [[0, route('/')]]);
  for (const [note, reference] of [
    ['The first', 'AAAA-AAAA'],
    ['The second', 'BBBB-BBBB'],
  ]) {
    const zip = exportZip(records, { ...META, session: 's1', note, reference });
    await collector.post(Buffer.from(zip), { 'content-type': 'application/zip' }, '/sessions');
  }
  const viewer = await openViewer(`${collector.url}/#token=${TOKEN}&view=reports&text=aaaaaaaa`);
  await viewer.click('Open the report', 'a');
  await expect.poll(() => viewer.texts('.quote p')).toEqual(['The first']);
  await viewer.page.goto(`${collector.url}/#session=s1&tab=summary`);
  await expect
    .poll(async () => (await viewer.texts('.quote p')).sort())
    .toEqual(['The first', 'The second']);
});

test('pulls a session or a user, unless the token may only read', async () => {
  const collector = await mountCollector({ readOnlyToken: 'only-read' });
  await collector.post(sessionOf('s1', 'ann', [[0, route('/')]]));
  const viewer = await openViewer(`${collector.url}/#token=${TOKEN}&session=s1`);
  await viewer.click('Pull');
  await expect.poll(() => viewer.text('.toast')).toContain('Ordered');
  await viewer.page.goto(`${collector.url}/#view=sessions&session=s`);
  await expect.poll(() => viewer.text('.blank h2')).toBe('No sessions match');
  expect(await viewer.texts('.blank button')).toEqual([]);
  await viewer.page.goto(`${collector.url}/#user=never-shipped`);
  await viewer.click('Pull this user');
  await expect
    .poll(async () => (await collector.get('/api/orders')).json())
    .toMatchObject([
      { type: 'pull', session: 's1' },
      { type: 'pull', mdc: { user: 'never-shipped' } },
    ]);

  await viewer.page.goto(`${collector.url}/#token=only-read&session=s1`);
  await expect.poll(() => viewer.text('.tools')).toBe('OpenExport');
  expect(await viewer.text('.top')).toContain('read only');
});

test('a collector that stores nothing opens on its live tail', async () => {
  const collector = await mountCollector({
    dir: undefined,
    destinations: [{ name: 'none', write() {} }],
  });
  const viewer = await openViewer(`${collector.url}/#token=${TOKEN}`);
  await expect.poll(() => viewer.text('.blank h2')).toBe('Waiting for records');
  expect(await viewer.texts('nav a')).toEqual(['Live']);
  await collector.post([record(1)]);
  await expect.poll(viewer.messages).toEqual(['record 1']);
});
