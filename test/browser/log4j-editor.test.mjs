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
    expect(await texts('footer p')).toEqual([
      expect.stringContaining('Not applied yet. No warnings.'),
    ]);
  }
});

test('a configuration with no appender gets a warning', async () => {
  await write('log4j.rootLogger=INFO');
  expect(await texts('.problems li')).toEqual([
    expect.stringContaining('no logger has an appender'),
  ]);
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
  await expect.poll(() => page.$$eval('#files b', (all) => all.length)).toBe(2);
  await page.evaluate(() => ['hidden', 'shown'].forEach((text) => console.warn(text)));
  const messages = () => playground.collected().map(({ message }) => message);
  await expect.poll(messages).toContain('shown');
  expect(messages()).not.toContain('hidden');
});

test('a configuration that ships nothing says so, and it and the edits outlast a reload', async () => {
  const applied = `log4j.rootLogger=INFO, file
    log4j.appender.file=org.apache.log4j.FileAppender
    log4j.appender.file.File=local.log
    log4j.appender.file.layout=org.apache.log4j.SimpleLayout`;
  const shown = (selector) => page.$eval(selector, ({ textContent }) => textContent);
  await write(applied);
  await page.click('.config-editor .primary');
  expect(await texts('footer p')).toEqual([expect.stringContaining('It ships nothing')]);
  await write(`${applied}\n# an edit`);
  await page.reload();
  await expect.poll(() => shown('#last-error')).toContain('ships nothing');
  expect(await shown('#edit-config')).toContain('in force');
  await page.click('#edit-config');
  const input = await page.waitForSelector('.config-editor textarea');
  expect(await input.evaluate(({ value }) => value)).toContain('# an edit');
});
