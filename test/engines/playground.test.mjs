import { describe, expect, onTestFinished, test } from 'vitest';
import { launchFirefox } from '../support/firefox.mjs';
import { startPlayground } from '../support/playground.mjs';
import { launchWebKit } from '../support/webkit.mjs';

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (_, launch) => {
  test("a purchase and a release's bug reach the collector, and the page says so", async () => {
    const [browser, playground] = await Promise.all([launch(), startPlayground()]);
    onTestFinished(() => Promise.all([browser.close(), playground.stop()]));
    const page = await browser.newPage();
    await page.goto(playground.url);
    const textOf = (selector) =>
      page.evaluate((selector) => document.querySelector(selector)?.textContent ?? '', selector);
    for (const button of ['#add-pilea', '#to-cart', '#pay', '#deploy']) {
      await expect.poll(() => textOf(button)).not.toBe('');
      await page.evaluate((button) => document.querySelector(button).click(), button);
    }
    await expect.poll(() => textOf('#next-step')).toContain("The collector has the release's bug");
    const messages = () => playground.collected().map(({ message }) => message);
    await expect.poll(messages).toContain('order placed');
  });
});
