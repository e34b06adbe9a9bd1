// WebKitGTK over WebDriver, behind the few of Puppeteer's methods that the shared scenes use.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { installPackages, onPath } from './debian.mjs';

const START_ATTEMPTS = 300;
const POLL_MS = 100;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function until(what, check) {
  for (let attempt = 0; attempt < START_ATTEMPTS; attempt++) {
    if (await check().catch(() => false)) return;
    await sleep(POLL_MS);
  }
  throw new Error(`WebKit: gave up waiting for ${what}`);
}

/** `inTab(method, path, body)` sends a command to this page's window. */
function createPage(inTab) {
  let closed = false;

  /** The driver may answer before the new page has loaded. */
  async function navigate(start) {
    await page.evaluate(() => (window.isOldPage = true));
    await start();
    await until('a navigation', () =>
      page.evaluate(() => !window.isOldPage && document.readyState === 'complete'),
    );
  }

  const page = {
    async evaluate(action, ...args) {
      // As JSON text both ways: WebDriver's own copying is slow, and turns undefined into null.
      const script = `const [json, done] = arguments;
        (async () => JSON.stringify({ value: await (${action})(...JSON.parse(json)) }))()
          .then(done, (error) => done(JSON.stringify({ error: String(error) })));`;
      const { value, error } = JSON.parse(
        await inTab('POST', '/execute/async', { script, args: [JSON.stringify(args)] }),
      );
      if (error) throw new Error(error);
      return value;
    },
    goto: (url) => navigate(() => inTab('POST', '/url', { url })),
    reload: () => navigate(() => inTab('POST', '/refresh', {})),
    waitForNavigation: () => navigate(() => {}),
    close() {
      closed = true;
      return inTab('DELETE', '/window');
    },
    isClosed: () => closed,
  };
  return page;
}

/**
 * Starts MiniBrowser under Xvfb, and installs Debian's packages for that if they are missing. A new
 * tab is hidden, so pages that must be visible need `pagesIn: 'window'`.
 */
export async function launchWebKit({ pagesIn = 'tab' } = {}) {
  const isInstalled = () =>
    ['WebKitWebDriver', 'xvfb-run', 'xauth'].every((command) => onPath(command));
  if (!isInstalled() && !(installPackages('webkit2gtk-driver', 'xvfb', 'xauth') && isInstalled())) {
    throw new Error("WebKit is missing. Install Debian's webkit2gtk-driver, xvfb and xauth.");
  }
  const port = await freePort();
  const driver = spawn(
    'xvfb-run',
    ['-a', 'WebKitWebDriver', `--port=${port}`, '--host=127.0.0.1'],
    {
      detached: true,
      stdio: 'ignore',
    },
  );
  const stop = () => process.kill(-driver.pid);

  async function send(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: body && JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error} ${value.message}`);
    return value;
  }

  let session;
  let firstWindow;
  try {
    await until('the driver', () => send('GET', '/status'));
    const capabilities = { alwaysMatch: { timeouts: { script: 80_000 } } };
    session = `/session/${(await send('POST', '/session', { capabilities })).sessionId}`;
    firstWindow = await send('GET', `${session}/window`);
  } catch (error) {
    stop();
    throw error;
  }

  // WebDriver has one current window, so commands take turns.
  let turn = Promise.resolve();
  const inWindow = (handle) => (method, path, body) => {
    const result = turn.then(async () => {
      await send('POST', `${session}/window`, { handle });
      return send(method, session + path, body);
    });
    turn = result.catch(() => {});
    return result;
  };

  return {
    async newPage() {
      const { handle } = await inWindow(firstWindow)('POST', '/window/new', { type: pagesIn });
      return createPage(inWindow(handle));
    },
    close: () => send('DELETE', session).finally(stop),
  };
}
