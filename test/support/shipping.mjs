// Steps that the tests of shipping share.
import { configurePage } from './logging.mjs';

/** An interval that no test waits out. */
export const NEVER_MS = 3_600_000;

/** A tab that ships to /logs, and only when it is flushed or closed, unless `ship` says otherwise. */
export async function openShipping(scene, ship = {}, configuration = {}) {
  const page = await scene.open();
  await configurePage(page, { ship: { url: '/logs', interval: NEVER_MS, ...ship } }, configuration);
  return page;
}

/** Makes the site store a request unless `refusal(request)` gives a status for it. */
export function refuseIf(site, refusal) {
  site.answer = (response, request) => {
    const code = refusal(request);
    if (!code) request.keep();
    response.writeHead(code || 204).end();
  };
}

export const logOne = (page, level, message) =>
  page.evaluate((level, message) => logspool.getLogger('shop')[level](message), level, message);

/** Runs the page's handlers for its end, and lets it live, so that a test can see what they do. */
export const pretendToLeave = (page) =>
  page.evaluate(() => void dispatchEvent(new PageTransitionEvent('pagehide')));
