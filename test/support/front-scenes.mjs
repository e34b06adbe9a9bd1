// A page whose back is late or gone. These must come out right in every browser engine.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configurePage, messagesOf, numbered, storedMessages } from './logging.mjs';
import { builtFile, testPage } from './site.mjs';

/** Makes the back's chunk `'late'` or `'gone'`, and gives the way to serve it again. */
export function withholdBack(site, fault) {
  const path = builtFile('channel');
  const waiting = [];
  site.routes[path] = (_, response) => {
    if (fault === 'late') waiting.push(response);
    else response.writeHead(404, { 'cache-control': 'no-store' }).end();
  };
  return () => {
    delete site.routes[path];
    const script = readFileSync(`.${path}`);
    for (const response of waiting) {
      response.writeHead(200, { 'content-type': 'text/javascript' }).end(script);
    }
  };
}

/** Opens an app that logs 50 records in its first lines, after `before`. `ship` is source text. */
export function openApp(scene, { before = '', ship = '', prepare } = {}) {
  scene.site.routes['/app'] = testPage(`
    ${before};
    const file = logspool.rollingFile({ maxFileSize: '100MB', ship: { url: '/logs', ${ship} } });
    logspool.configure({ root: { appenders: [file] } });
    for (let n = 0; n < 50; n++) logspool.getLogger('shop').info('record ' + n);`);
  return scene.open('/app', prepare);
}

export const savedKeys = (page) =>
  page.evaluate(() => Object.keys(localStorage).filter((key) => key.includes('.batch.')));

export function frontScenes(scene) {
  test.each([
    ['late', 'reload'],
    ['late', 'close'],
    ['gone', 'reload'],
    ['gone', 'close'],
  ])('with the back %s, a %s loses no record, and sends them', async (fault, ending) => {
    const serveBack = withholdBack(scene.site, fault);
    const page = await openApp(scene);
    await expect.poll(() => savedKeys(page)).toHaveLength(1);
    await page.evaluate(() => logspool.getLogger().info('record 50'));
    delete scene.site.routes['/app'];
    await page[ending]();
    await expect.poll(() => messagesOf(scene.site.unique()).sort()).toEqual(numbered(51).sort());

    serveBack();
    const next = ending === 'reload' ? page : await scene.open();
    await configurePage(next);
    await expect.poll(() => storedMessages(next)).toEqual(numbered(51));
  });
}
