import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { launchFirefox } from '../support/firefox.mjs';
import { useScene } from '../support/scene.mjs';
import { minifiedFailure } from '../support/shop-session.mjs';
import { testPage } from '../support/site.mjs';
import { SERVER_LOG } from '../support/viewer-story.mjs';
import { launchWebKit } from '../support/webkit.mjs';

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (_, launch) => {
  const scene = useScene(launch);

  test('the viewer shows the store, opens its export and resolves a stack of this engine', async () => {
    const { script, map } = await minifiedFailure();
    scene.site.routes['/shop.min.js'] = `${script};export default shop`;
    scene.site.routes['/'] = testPage(`
      import shop from '/shop.min.js';
      import { defineViewer } from 'logspool/viewer';
      Object.assign(window, { shop, defineViewer });`);
    const page = await scene.open();
    await expect.poll(() => page.evaluate(() => typeof window.defineViewer)).toBe('function');
    await page.evaluate(() => {
      logspool.configure({ root: { level: 'info', appenders: [logspool.rollingFile()] } });
      for (let n = 0; n < 2000; n++) logspool.getLogger('shop').info(`line ${n}`);
      try {
        window.shop.pay([], { options: [] });
      } catch (error) {
        logspool.getLogger('shop').error('payment failed', error);
      }
      window.defineViewer();
      window.viewer = document.body.appendChild(document.createElement('logspool-viewer'));
    });
    const texts = (selector) =>
      page.evaluate(
        (selector) =>
          [...window.viewer.shadowRoot.querySelectorAll(selector)].map((each) => each.textContent),
        selector,
      );
    await expect
      .poll(async () => (await texts('.message')).slice(-2))
      .toEqual(['line 1999', 'payment failed']);

    await page.evaluate(async (map) => {
      const zip = new File([await store.exportSession()], 'bug.zip');
      await window.viewer.open(zip, new File([map], 'shop.min.js.map'));
    }, map);
    await expect.poll(() => texts('.problem .what')).toEqual(['payment failed']);
    await page.evaluate(() => window.viewer.shadowRoot.querySelector('.problem').click());
    await expect.poll(() => texts('.culprit .number')).toEqual(['3']);
    expect(await texts('.notice')).toEqual([]);
    expect(await texts('[aria-selected=true] .message')).toEqual(['payment failed']);

    await page.evaluate(
      (bytes) => window.viewer.open(new File([new Uint8Array(bytes)], 'server.log.gz')),
      [...gzipSync(SERVER_LOG)],
    );
    await expect.poll(() => texts('.row .level')).toEqual(['INFO', 'INFO', 'ERROR', 'WARN']);
  });
});
