// With no debugger attached, since one changes when Chromium ends a process.
import puppeteer from 'puppeteer-core';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.mjs';
import { messagesOf } from '../support/logging.mjs';
import { startSite, testPage } from '../support/site.mjs';

const appThat = (script) =>
  testPage(`
    const file = logspool.rollingFile({ ship: { url: '/logs', interval: 0 } });
    logspool.configure({ root: { appenders: [file] } });
    ${script}`);

test('when a tab that loops for ever is closed, a new tab of the site runs', async () => {
  const site = await startSite({
    '/loops': appThat(`
      await logspool.flush({ ship: true });
      // Time for whatever logspool starts in the background.
      await new Promise((resolve) => setTimeout(resolve, 1000));
      logspool.getLogger().info('looping');
      for (;;);`),
    '/next': appThat("logspool.getLogger().info('running')"),
  });
  const browser = await launchChromium();
  const browserWSEndpoint = browser.wsEndpoint();
  await browser.disconnect();
  onTestFinished(async () => {
    site.close();
    await (await puppeteer.connect({ browserWSEndpoint, targetFilter: () => false })).close();
  });
  // These requests open and close tabs without attaching to them.
  const tabs = (command) =>
    fetch(`http://${new URL(browserWSEndpoint).host}/json/${command}`, { method: 'PUT' });
  const received = () => messagesOf(site.unique());

  const { id } = await (await tabs(`new?${site.url}/loops`)).json();
  await expect.poll(received).toEqual(['looping']);
  await tabs(`close/${id}`);
  await expect.poll(async () => (await tabs('list')).text()).not.toContain(id);
  await tabs(`new?${site.url}/next`);
  await expect.poll(received).toEqual(['looping', 'running']);
});
