// An app as Vite builds it for production, where the checks of options and the back are chunks.
import { resolve } from 'node:path';
import { build } from 'vite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { messagesOf, storedMessages } from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

/** Serves the app at /app, but not the chunks that `gone` matches. Gives the tab's uncaught errors. */
async function openBuilt(source, gone = /^$/) {
  vi.stubEnv('NODE_ENV', 'production');
  onTestFinished(() => vi.unstubAllEnvs());
  const input = resolve('test/app.js');
  const app = {
    name: 'app',
    resolveId: (id) => (id === input ? id : null),
    load: (id) => (id === input ? source : null),
  };
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    plugins: [app],
    build: { write: false, rolldownOptions: { input } },
  });
  for (const { fileName, code, source: asset } of output) {
    scene.site.routes[`/${fileName}`] = gone.test(fileName)
      ? (_, response) => response.writeHead(404).end()
      : (code ?? String(Buffer.from(asset)));
  }
  scene.site.routes['/app'] = `<script type="module" src="/${output[0].fileName}"></script>`;
  const errors = [];
  const page = await scene.open('/app', (tab) =>
    tab.on('pageerror', ({ message }) => errors.push(message)),
  );
  return { page, errors };
}

const appWith = (file) => `
  import { configure, getLogger, rollingFile } from 'logspool';
  configure({ root: { appenders: [rollingFile(${file})] } });
  getLogger('shop').info('started');`;

test('a wrong option is reported a moment later, and the app logs all the same', async () => {
  const { errors } = await openBuilt(
    appWith("{ maxBackup: 3, ship: { url: '/logs', interval: 0, compress: 'no' } }"),
  );
  await expect
    .poll(() => errors)
    .toEqual([
      expect.stringMatching('got "maxBackup"'),
      expect.stringMatching('ship.compress must be'),
    ]);
  await expect.poll(() => messagesOf(scene.site.unique())).toEqual(['started']);
});

test('with every chunk gone after a deploy, records are sent and saved, and nothing is thrown', async () => {
  const { page, errors } = await openBuilt(
    appWith("{ ship: { url: '/logs' } }"),
    /assets\/(?!app)/,
  );
  await expect.poll(() => messagesOf(scene.site.unique())).toEqual(['started']);
  await page.goto(scene.site.url);
  expect([await storedMessages(page), errors]).toEqual([['started'], []]);
});
