import { expect, test } from 'vitest';
import { browserName, isCrawler } from '../../src/reading/browser-name.ts';

const WEBKIT = 'AppleWebKit/537.36 (KHTML, like Gecko)';
const CHROME = `${WEBKIT} Chrome/140.0.0.0 Safari/537.36`;
const IPHONE = `(iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko)`;

test.each([
  [`(Windows NT 10.0; Win64; x64) ${CHROME} Edg/141.0`, 'Edge 141 on Windows'],
  [`(Linux; Android 10; K) ${CHROME}`, 'Chrome 140 on Android'],
  [`(Linux; Android 10; CUBOT X30) ${CHROME}`, 'Chrome 140 on Android'],
  [`(X11; CrOS x86_64 14541.0.0) ${CHROME}`, 'Chrome 140 on ChromeOS'],
  [`(X11; Linux x86_64) ${CHROME.replace('Chrome', 'HeadlessChrome')}`, 'Chrome 140 on Linux'],
  [`(X11; Linux x86_64) Cypress/14.0.0 ${CHROME} Electron/33.2.1`, 'Chrome 140 on Linux'],
  ['(X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0', 'Firefox 140 on Linux'],
  [`${IPHONE} Version/18.0 Mobile/15E148 Safari/604.1`, 'Safari 18.0 on iOS'],
  [`${IPHONE} CriOS/140.0.7339.39 Mobile/15E148 Safari/604.1`, 'Chrome 140 on iOS'],
  [`${IPHONE} Mobile/15E148`, 'Web view on iOS'],
  [`${IPHONE} Mobile/15E148 Instagram 350.0.0.1 (iPhone15,2; iOS 18_0; en_US)`, / on iOS$/],
  [`${IPHONE} GSA/380.0.1 Mobile/15E148 Safari/604.1`, 'Google Search 380 on iOS'],
])('names the browser of %s', (userAgent, expected) => {
  const name = browserName(`Mozilla/5.0 ${userAgent}`);
  expect(name).toEqual(typeof expected === 'string' ? expected : expect.stringMatching(expected));
  expect(isCrawler(name)).toBe(false);
});

test.each([
  [`${CHROME} (compatible; Googlebot/2.1; +http://www.google.com/bot.html)`, 'Googlebot (crawler)'],
  [
    `${CHROME} (compatible; bingbot/2.0; +http://www.bing.com/bingbot.htm)`,
    'BingCrawler (crawler)',
  ],
  [`${IPHONE} Version/18.0 Safari/604.1 (Applebot/0.1)`, 'Bot (crawler)'],
])('knows the crawler %s', (userAgent, expected) => {
  expect(browserName(`Mozilla/5.0 ${userAgent}`)).toBe(expected);
  expect(isCrawler(expected)).toBe(true);
});

test.each(['curl/8', 'node', 'Go-http-client/2.0 (linux)', ''])('%j is no browser', (userAgent) => {
  expect(browserName(userAgent)).toBe('');
});
