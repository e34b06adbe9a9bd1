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

  test('the viewer shows the store, its export, a stack of this engine and a log with a setting', async () => {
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

    const click = (selector) =>
      page.evaluate(
        (selector) => window.viewer.shadowRoot.querySelector(selector).click(),
        selector,
      );
    await click('.row.error');
    await click('.notice .button');
    await page.evaluate(() => {
      const field = window.viewer.shadowRoot.querySelector('[aria-label="Clock offset"]');
      field.value = '+1h';
      for (const type of ['input', 'change']) field.dispatchEvent(new Event(type));
    });
    await expect.poll(() => texts('[aria-selected=true] .time')).toEqual(['11:31:21.980']);

    await click('[aria-label="Close the file"]');
    await expect.poll(() => texts('[aria-selected=true] .message')).toEqual(['payment failed']);
    await page.evaluate(() => {
      const list = window.viewer.shadowRoot.querySelector('.list');
      list.scrollTo(0, 24 * 500);
      // WebKit's test page is hidden, and a hidden page gets no scroll events.
      if (document.hidden) list.dispatchEvent(new Event('scroll'));
    });
    await expect.poll(async () => (await texts('.row .message'))[0]).toBe('line 500');

    const paperIn = (theme) =>
      page.evaluate((theme) => {
        window.viewer.setAttribute('theme', theme);
        const context = document.createElement('canvas').getContext('2d');
        const frame = window.viewer.shadowRoot.querySelector('.viewer');
        context.fillStyle = getComputedStyle(frame).backgroundColor;
        context.fillRect(0, 0, 1, 1);
        return [...context.getImageData(0, 0, 1, 1).data];
      }, theme);
    expect(await paperIn('light')).toEqual([255, 255, 255, 255]);
    expect(await paperIn('dark')).toEqual([17, 19, 24, 255]);
  });
});
