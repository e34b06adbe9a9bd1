import { setTimeout as sleep } from 'node:timers/promises';

const TIMEOUT_MS = 30_000;
const POLL_MS = 20;

/** As Puppeteer's `waitForSelector`, which doesn't notice changes inside a shadow root. */
export async function waitForElement(page, selector) {
  const deadline = Date.now() + TIMEOUT_MS;
  while (Date.now() < deadline) {
    const element = await page.$(selector);
    if (element) return element;
    await sleep(POLL_MS);
  }
  throw new Error(`No element came to match ${selector}`);
}
