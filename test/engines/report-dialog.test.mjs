import { describe, expect, test } from 'vitest';
import { launchFirefox } from '../support/firefox.mjs';
import { takeReports } from '../support/report-dialog.mjs';
import { useScene } from '../support/scene.mjs';
import { testPage } from '../support/site.mjs';
import { launchWebKit } from '../support/webkit.mjs';

const APP = `
  import { openReportDialog } from 'logspool/report';
  logspool.configure({ root: { appenders: [logspool.rollingFile()] } });
  window.inDialog = (selector) =>
    document.querySelector('logspool-report')?.shadowRoot.querySelector(selector);
  window.report = () => {
    logspool.getLogger('shop').error('payment failed');
    openReportDialog({ url: '/sessions', note: 'Paying does nothing' });
  };`;

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (_, launch) => {
  const scene = useScene(launch);

  test('a report that the server fails to take is sent by the next visit', async () => {
    const inbox = takeReports(scene.site);
    inbox.status = 503;
    scene.site.routes['/'] = testPage(APP);
    const page = await scene.open();
    const text = () => page.evaluate(() => window.inDialog('dialog:modal')?.textContent);
    await page.evaluate(() => window.report());
    await expect.poll(text).toContain('payment failed');
    await page.evaluate(() => window.inDialog('#send').click());
    await expect.poll(text).toContain('saved on this device');
    await page.close();

    inbox.status = 200;
    await scene.open();
    await inbox.untilItHas(1);
    const [{ meta, files }] = inbox.reports;
    expect(meta.note).toBe('Paying does nothing');
    expect(files['session.log']).toContain('payment failed');
  });
});
