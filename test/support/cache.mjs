// In and out of the back/forward cache.
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './health.mjs';

/** Until the page's last writes have ended, a test that looks at the store would evict it. */
const SETTLE_MS = 1000;

export async function leaveForCache(page, url) {
  await page.evaluate(() => {
    addEventListener('pageshow', ({ persisted }) => (window.wasCached = persisted));
  });
  await page.goto(url);
  await sleep(SETTLE_MS);
}

/** Says whether the page came from the cache. */
export async function goBack(page) {
  const left = await page.evaluate(() => {
    setTimeout(() => history.back());
    return location.href;
  });
  const isBack = (left) => location.href !== left && document.readyState === 'complete';
  await until('the earlier page', () => page.evaluate(isBack, left));
  const wasCached = () => page.evaluate(() => window.wasCached);
  // `pageshow` may come a task later.
  return (await wasCached()) ?? sleep(SETTLE_MS).then(wasCached);
}
