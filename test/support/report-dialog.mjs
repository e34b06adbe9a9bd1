// Steps in the report dialog, as a user takes them.
import { buffer } from 'node:stream/consumers';
import { expect } from 'vitest';
import { unzip } from './unzip.mjs';

const PATIENCE = { timeout: 30_000 };

export const inDialog = (selector) => `logspool-report >>> ${selector}`;

/** Puppeteer's own wait doesn't see changes inside a shadow root. */
export const untilInDialog = (page, selector) =>
  expect.poll(() => page.$(inDialog(selector)), PATIENCE).not.toBeNull();

export const dialogText = (page, selector = 'dialog') =>
  page.$eval(inDialog(selector), (element) => element.textContent);

export const expectInDialog = (page, text, selector) =>
  expect.poll(() => dialogText(page, selector), PATIENCE).toContain(text);

export const press = (page, button) => page.click(inDialog(`#${button}`));

/** Writes a note, sends it, waits for the status to say `expected`, and gives the reference. */
export async function sendReport(page, note, expected) {
  await untilInDialog(page, 'dl');
  await page.type(inDialog('textarea'), note);
  await press(page, 'send');
  await expectInDialog(page, expected, '.status');
  return /\w{4}-\w{4}$/.exec(await dialogText(page, '.status'))?.[0];
}

/** Takes reports at the site's /sessions. Set `status` to turn them down, or to 0 for no answer. */
export function takeReports(site) {
  const inbox = { status: 200, tries: [], reports: [] };
  site.routes['/sessions'] = async (request, response) => {
    const bytes = await buffer(request);
    inbox.tries.push(request.headers);
    const status = typeof inbox.status === 'function' ? inbox.status(request) : inbox.status;
    if (!status) return;
    if (status === 200) {
      const files = unzip(bytes);
      inbox.reports.push({ files, meta: JSON.parse(files['meta.json']), headers: request.headers });
    }
    response.writeHead(status).end();
  };
  inbox.untilItHas = (count) => expect.poll(() => inbox.reports.length, PATIENCE).toBe(count);
  return inbox;
}
