import { expect, onTestFinished, test, vi } from 'vitest';
import { Endpoint } from '../../src/worker/shipping/endpoint.ts';
import { startSite } from '../support/site.mjs';

test('an answer that begins and never ends is no answer, and the next request is made afresh', async () => {
  const site = await startSite();
  onTestFinished(() => site.close());
  const spec = { url: `${site.url}/logs`, format: 'ndjson' };
  const endpoint = new Endpoint(spec, { get: async () => ({}) });
  const hasBegun = new Promise((resolve) => {
    site.answer = (response) => response.writeHead(200).write('{', resolve);
  });
  const timers = vi.spyOn(globalThis, 'setTimeout');
  const posted = endpoint.post(['{"id":"w:1"}\n']);
  await hasBegun;
  const [timeOut] = timers.mock.calls.find(([, ms]) => Math.floor(ms / 1000) === 10);
  timeOut();
  expect(await posted).toMatchObject({ refusal: 'outage', summary: 'no answer' });

  site.answer = undefined;
  expect((await endpoint.post(['{"id":"w:1"}\n'])).refusal).toBeUndefined();
  expect(site.received).toEqual([{ id: 'w:1' }]);
});
