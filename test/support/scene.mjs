import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { launchChromium } from './chromium.mjs';
import { startSite } from './site.mjs';

/**
 * One browser for the test file, and for each test a fresh `scene.site`. `scene.open(path, prepare)`
 * gives a tab on it; `prepare(page)` runs before the tab loads. Tabs are closed after each test.
 */
export function useScene(launch = launchChromium) {
  let pages = [];
  const scene = {
    async open(path = '/', prepare) {
      const page = await scene.browser.newPage();
      pages.push(page);
      await prepare?.(page);
      await page.goto(scene.site.url + path);
      return page;
    },
  };
  beforeAll(async () => {
    scene.browser = await launch();
  });
  afterAll(() => scene.browser?.close());
  beforeEach(async () => {
    scene.site = await startSite();
  });
  afterEach(async () => {
    await Promise.allSettled(pages.filter((page) => !page.isClosed()).map((page) => page.close()));
    pages = [];
    scene.site.close();
  });
  return scene;
}
