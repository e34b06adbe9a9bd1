import { describe, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.mjs';
import { launchFirefox } from '../support/firefox.mjs';
import { ENDING_NAMES, endPages, healthPage } from '../support/health.mjs';
import { flush, messagesOf, numbered } from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { spinAfter } from '../support/spin.mjs';
import { launchWebKit } from '../support/webkit.mjs';

const HANG_MS = 6000;

describe.each([
  ['Chromium', launchChromium],
  ['Firefox', launchFirefox],
  ['WebKit', () => launchWebKit({ pagesIn: 'window' })],
])('%s', (engine, launch) => {
  const scene = useScene(launch);

  test('no ordinary ending is taken for a crash', { timeout: 200_000 }, async () => {
    const { records, control, cached } = await endPages(
      scene.browser,
      scene.site,
      ENDING_NAMES.length,
    );
    expect(records.filter(({ data }) => data.type === 'crash')).toEqual([]);
    expect(control.data.type).toMatch(/crash|vanished/);
    expect(cached).toBe(1);
  });

  test('a hang and its last records are shipped, and its length is told afterwards', async () => {
    scene.site.routes['/app'] = healthPage('captureHangs({ threshold: 1000 })');
    const page = await scene.open('/app');
    await flush(page);
    const logLast = () => {
      for (let n = 0; n < 20; n++) logspool.getLogger().info(`record ${n}`);
    };
    await spinAfter(page, logLast, HANG_MS);
    const hangs = () => scene.site.unique().filter(({ data }) => data?.type === 'hang');
    await expect.poll(() => hangs().map(({ data }) => data.ended)).toEqual([false, true]);
    const [during, after] = hangs();
    expect(after.data.duration).toBeGreaterThan(HANG_MS - 1500);
    expect(messagesOf(scene.site.unique())).toEqual(expect.arrayContaining(numbered(20)));

    // A worker of WebKit reaches IndexedDB and the network only through its page's thread.
    if (engine === 'WebKit') return;
    const early = scene.site.requests.filter(({ time }) => time < Date.parse(after.time) - 1500);
    expect(messagesOf(early.flatMap(({ records }) => records))).toEqual(
      expect.arrayContaining([...numbered(20), during.message]),
    );
  });
});
