// A month of two apps' sessions, up to now. The shop's last release brings a bug that only Safari has.
import { click, crash, route } from './viewer-story.mjs';

const DAY_MS = 86_400_000;
const VERSIONS = ['1.8.0', '1.9.0', '1.10.0', '1.11.0'];
const ROUTES = ['/', '/products/:id', '/checkout'];
const AGENTS = {
  chrome:
    'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
  safari:
    'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.1 Safari/605.1.15',
};

const failure = (name, message, frame) => ({
  level: 'ERROR',
  logger: 'shop.checkout',
  message: 'payment failed',
  error: {
    name,
    message,
    stack: `${name}: ${message}\n    at pay (https://shop.example/assets/${frame})`,
  },
});

const vital = (name, value, id, path) => ({
  level: 'INFO',
  logger: 'capture.vitals',
  message: `${name} ${value}`,
  data: { name, value, id, route: path },
});

function stepsOf(n, release, agent) {
  const path = ROUTES[n % ROUTES.length];
  const isBroken = release === VERSIONS.length - 1 && agent === 'safari';
  return [
    route(path),
    vital('LCP', 1400 + ((n * 37) % 900) + release * 250, `lcp-${n}`, path),
    vital('INP', 80 + ((n * 13) % 110), `inp-${n}`, path),
    vital('CLS', ((n * 7) % 10) / 100, `cls-${n}`, path),
    click("button 'Pay now'"),
    n % 11 === 0 && failure('RangeError', 'Invalid currency code', 'index-Bq3x9Zk1.js:1:88'),
    isBroken &&
      failure(
        'TypeError',
        "undefined is not an object (evaluating 'e.total')",
        'pay-Dk2Lq0a7.js:1:412',
      ),
    n % 97 === 50 && crash(0),
  ].filter(Boolean);
}

/** Posts that many sessions of the shop, and a few of its admin app. */
export async function postMonth(collector, sessions = 400) {
  const records = { chrome: [], safari: [] };
  for (let n = 0; n < sessions + 4; n++) {
    const release = Math.floor((n / sessions) * VERSIONS.length);
    const agent = n % 4 === 1 ? 'safari' : 'chrome';
    const session = `s${String(n).padStart(11, '0')}`;
    const start = Date.now() - 60_000 - Math.max(1 - n / sessions, 0) * 28 * DAY_MS;
    const app = VERSIONS[release]
      ? { name: 'shop', version: VERSIONS[release], environment: n % 20 ? 'production' : 'staging' }
      : { name: 'admin', version: '0.3.1', environment: 'production' };
    const mdc = app.name === 'shop' ? { user: `u-${n % 150}` } : { email: 'carol@shop.example' };
    for (const [step, fields] of stepsOf(n, release, agent).entries()) {
      const time = new Date(start + step * 4000).toISOString();
      records[agent].push({ id: `${session}:${step}`, time, session, app, mdc, ...fields });
    }
  }
  for (const [agent, list] of Object.entries(records)) {
    await collector.post(list, { 'user-agent': AGENTS[agent] });
  }
}
