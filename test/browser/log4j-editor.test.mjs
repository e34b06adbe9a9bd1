import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.mjs';
import { startPlayground } from '../support/playground.mjs';

let browser, playground, page;

beforeAll(async () => {
  [browser, playground] = await Promise.all([launchChromium(), startPlayground()]);
  page = await browser.newPage();
  await page.goto(playground.url);
  await page.click('#edit-config');
  await page.waitForSelector('.config-editor textarea', { visible: true });
});
afterAll(() => Promise.all([browser?.close(), playground?.stop()]));

const texts = (selector) =>
  page.$$eval(`.config-editor ${selector}`, (found) => found.map((one) => one.textContent));
const write = (text) =>
  page.$eval(
    '.config-editor textarea',
    (input, text) => {
      input.value = text;
      input.dispatchEvent(new Event('input'));
    },
    text,
  );

test('every example is free of warnings', async () => {
  for (const title of await texts('option')) {
    await page.select('.config-editor select', title);
    expect(await texts('footer p')).toEqual(['Not applied yet. No warnings.']);
  }
});

test('problems are marked on their lines, as text, and an error cannot be applied', async () => {
  await write('log4j.rootLogger=INFO\nlog4j.<b>=1');
  expect(await texts('.marks .warning span')).toEqual(['log4j.<b>=1']);
  expect(await texts('.problems li')).toEqual([
    expect.stringMatching(/^Warning, line 2 .*"log4j.<b>"/),
  ]);
  await write('\nlog4j.rootLogger=${level');
  expect(await texts('.marks .error span')).toEqual(['log4j.rootLogger=${level']);
  expect(await page.$eval('.config-editor .primary', (button) => button.disabled)).toBe(true);
});

test('what is applied takes over, and a server appender ships to the collector', async () => {
  await write(`log4j.rootLogger=ALL, out
    log4j.appender.out=org.apache.log4j.net.SocketAppender
    log4j.appender.out.filter.1=org.apache.log4j.varia.StringMatchFilter
    log4j.appender.out.filter.1.StringToMatch=hidden
    log4j.appender.out.filter.1.AcceptOnMatch=false`);
  await page.click('.config-editor .primary');
  expect(await texts('footer p')).toEqual(['In force. No warnings.']);
  await page.evaluate(() => ['hidden', 'shown'].forEach((text) => console.warn(text)));
  const messages = () => playground.collected().map(({ message }) => message);
  await expect.poll(messages).toContain('shown');
  expect(messages()).not.toContain('hidden');
});
