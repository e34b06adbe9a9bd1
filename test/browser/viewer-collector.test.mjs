import { expect, test } from 'vitest';
import { mountCollector, serve, TOKEN } from '../support/collector.mjs';
import { useScene } from '../support/scene.mjs';
import { record } from '../support/shop-session.mjs';
import { viewerIn } from '../support/viewer-page.mjs';

const scene = useScene();

async function openViewer(url) {
  const page = await scene.open();
  await page.setViewport({ width: 1280, height: 800 });
  await page.goto(url);
  return viewerIn(page);
}

test('asks for the token, then shows sessions and follows them', async () => {
  const collector = await mountCollector();
  await collector.post([record(1), record(2, { session: 'a&b c' })]);
  const viewer = await openViewer(collector.url);
  await expect.poll(() => viewer.text('h2')).toBe('This collector asks for its token');
  expect(await viewer.seriousFindings()).toEqual([]);
  await viewer.type('Token', 'wrong\n');
  await expect.poll(() => viewer.text('h2')).toBe('The collector refused that token');
  await viewer.type('Token', `${TOKEN}\n`);
  await expect.poll(viewer.messages).toEqual(['record 1', 'record 2']);

  await viewer.click('Jan 5', '.choice');
  await expect.poll(viewer.messages).toEqual(['record 2']);
  await collector.post([record(3), record(4, { session: 'a&b c' })]);
  await expect.poll(viewer.messages).toEqual(['record 2', 'record 4']);
});

test('takes the token and session from the address, and catches up after an outage', async () => {
  const collector = await mountCollector();
  await collector.post([record(1), record(2, { session: 'other' })]);
  let isDown = false;
  const sockets = new Set();
  const url = await serve((request, response) => {
    sockets.add(request.socket);
    if (isDown) response.writeHead(502).end();
    else collector.handler(request, response);
  });
  const viewer = await openViewer(`${url}/#token=${TOKEN}&session=s1`);
  await expect.poll(viewer.messages).toEqual(['record 1']);
  expect(await viewer.page.evaluate(() => location.hash)).toBe('#session=s1');
  await viewer.page.reload();
  await expect.poll(viewer.messages).toEqual(['record 1']);

  isDown = true;
  for (const socket of sockets) socket.destroy();
  await expect.poll(() => viewer.text('.live')).toBe('Disconnected');
  await collector.post([record(3)]);
  isDown = false;
  await expect.poll(viewer.messages).toEqual(['record 1', 'record 3']);
  expect(await viewer.text('.live')).toBe('Live');
});
