import { expect, test } from 'vitest';
import { startSite } from '../support/site.mjs';

test('no test site has the origin, and so the store, of an earlier one', async () => {
  const origins = new Set();
  for (let n = 0; n < 500; n++) {
    const site = await startSite();
    origins.add(site.url);
    site.close();
  }
  expect(origins.size).toBe(500);
});
