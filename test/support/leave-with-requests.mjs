import { expect } from 'vitest';
import { testPage } from './site.mjs';

/** As on iOS, which fires no `beforeunload`. */
export const NO_BEFOREUNLOAD = `
  addEventListener('beforeunload', (event) => event.stopImmediatePropagation(), true);`;

const APP = `
  import { captureNetwork } from 'logspool/capture';
  // Web storage is written at once, so it shows all that was logged while the page went.
  const append = ({ level, message }) => (localStorage[message] = level.name);
  logspool.configure({ root: { appenders: [{ append }] } });
  if (!localStorage.getItem('leaving')) {
    captureNetwork();
    window.leave = (way) => {
      localStorage.setItem('leaving', 1);
      setTimeout(() => (way === 'reload' ? location.reload() : location.assign('/slow')), 50);
    };
    await fetch('/down').catch(() => {});
    fetch('/never?fetch').catch(() => {});
    const xhr = new XMLHttpRequest();
    xhr.open('GET', '/never?xhr');
    xhr.send();
  } else {
    fetch('/arrived', { method: 'POST', body: JSON.stringify({ ...localStorage }) });
  }`;

/** Leaves a page with two requests under way. Gives what it logged, as `LEVEL message`. */
export async function leaveWithRequests(scene, leave, prelude = '') {
  let underWay = 0;
  let logged;
  Object.assign(scene.site.routes, {
    '/app': testPage(prelude + APP),
    '/slow': (_, response) =>
      setTimeout(() => response.writeHead(302, { location: '/app?next' }).end(), 1200),
    '/down': (request) => request.socket.destroy(),
    '/never': () => underWay++,
    '/arrived': async (request, response) => {
      logged = JSON.parse(Buffer.concat(await request.toArray()));
      response.end();
    },
  });
  const page = await scene.open('/app');
  await expect.poll(() => underWay).toBe(2);
  await page.evaluate((leave) => window.leave(leave), leave);
  await expect.poll(() => logged).toBeDefined();
  delete logged.leaving;
  return Object.entries(logged).map(([message, level]) => `${level} ${message}`);
}

/** The same test for each engine. One that tells the page nothing leaves no record at all. */
export function expectOnlyTheRealFailure(lines) {
  expect(lines.filter((line) => !/^INFO .* aborted$/.test(line))).toEqual([
    'ERROR GET /down failed',
  ]);
}

export const WAYS_TO_LEAVE = ['reload', 'slow navigation'];
