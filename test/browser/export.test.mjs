import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { burst, configurePage, fileNames, numbered, ownMessages } from '../support/logging.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { useScene } from '../support/scene.mjs';
import { modulesPage, testPage } from '../support/site.mjs';
import { download, unzip } from '../support/unzip.mjs';

const scene = useScene();

async function openTab(prepare) {
  const page = await scene.open('/', prepare);
  await page.evaluate(() => {
    const { configure, getLogger, patternLayout, rollingFile } = logspool;
    const text = rollingFile({ file: 'text.log', layout: patternLayout('%p %m%n') });
    configure({
      app: { name: 'shop', version: '2' },
      redact: { patterns: [/\d{16}/] },
      root: { appenders: [text, rollingFile({ maxFileSize: '2KB', maxBackups: 99 })] },
    });
    window.log = getLogger('shop');
  });
  return page;
}

const exported = async (page, ...args) =>
  unzip(
    Buffer.from(
      await page.evaluate(
        async (...args) => {
          const zip = await store.exportSession(args[0] ?? undefined, args[1]);
          return new Uint8Array(await zip.arrayBuffer()).toBase64();
        },
        ...args,
      ),
      'base64',
    ),
  );

const metaOf = async (page) => JSON.parse((await exported(page))['meta.json']);
const losses = (page) => metaOf(page).then(({ incomplete, drops }) => [incomplete, drops]);

test('an export holds one session, each record once, and describes it', async () => {
  const [other, page] = [await openTab(), await openTab()];
  for (let n = 0; n < 10; n++) {
    await other.evaluate(() => (window.log.info('not yours'), logspool.flush()));
    await page.evaluate((n) => window.log.info(`step ${n}`, { n }), n);
  }
  const id = await page.evaluate(() => {
    window.log.with({ user: 'u-17' }).error('failed', new Error('declined'));
    return logspool.session.id;
  });
  const files = await exported(page, id, { note: 'card 4242424242424242 failed' });
  expect(Object.keys(files).sort()).toEqual([
    'meta.json',
    'records.ndjson',
    'report.html',
    'session.log',
  ]);
  const records = fromNdjson(files['records.ndjson']);
  expect(records.map(({ data }) => data?.n)).toEqual([...Array(10).keys(), undefined]);
  expect(files['session.log']).toMatch(
    /ERROR shop - failed mdc={"user":"u-17"}\n +Error: declined/,
  );
  expect(files['session.log']).not.toContain('not yours');
  expect(JSON.parse(files['meta.json'])).toMatchObject({
    formatVersion: 1,
    session: { id, start: records[0].time, end: records[10].time },
    app: { name: 'shop', version: '2' },
    browser: { userAgent: await scene.browser.userAgent() },
    counts: { total: 11, levels: { INFO: 10, ERROR: 1 } },
    incomplete: false,
    note: 'card [REDACTED] failed',
  });

  const reader = await scene.open();
  expect((await exported(reader, id))['records.ndjson']).toBe(files['records.ndjson']);
  expect((await exported(reader))['records.ndjson']).toBe('');
  await expect(exported(reader, 'nobody')).rejects.toThrow('no records of session "nobody"');
  await expect(exported(reader, null, { notes: '' })).rejects.toThrow('got "notes"');
});

test.each(['json', 'text'])('drops are counted from the notices in a %s file', async (kind) => {
  const page = await scene.open();
  await page.evaluate((kind) => {
    for (let n = 0; n < 1007; n++) logspool.getLogger().info('early');
    const layout = kind === 'text' ? logspool.patternLayout('%d %m%n') : undefined;
    logspool.configure({ root: { appenders: [logspool.rollingFile({ layout })] } });
  }, kind);
  expect(await losses(page)).toEqual([true, { unconfigured: 7 }]);
});

test('an export says that its records have rolled away, also when another tab did it', async () => {
  const [quiet, busy] = [await scene.open(), await scene.open()];
  for (const page of [quiet, busy])
    await configurePage(page, { maxFileSize: '5KB', maxBackups: 1 });
  await burst(quiet, 20);
  expect(await losses(quiet)).toEqual([false, {}]);
  await burst(busy, 500);
  const { counts, incomplete, drops } = await metaOf(busy);
  expect([incomplete, counts.total + drops.rolled]).toEqual([true, 500]);
  expect(await losses(quiet)).toEqual([true, { rolled: 20 }]);
  await quiet.evaluate(() => store.clear());
  expect(await losses(quiet)).toEqual([false, {}]);
});

test('a record is missing only when no log has it', async () => {
  const page = await scene.open();
  await page.evaluate(async () => {
    const { configure, getLogger, rollingFile } = logspool;
    const small = (file) => rollingFile({ file, maxFileSize: '1KB', maxBackups: 0 });
    configure({
      root: { appenders: [small('recent.log'), rollingFile()] },
      loggers: { audit: { appenders: [small('audit.log')], additivity: false } },
    });
    for (let n = 0; n < 50; n++) getLogger('shop').info('in two logs');
  });
  expect(await losses(page)).toEqual([false, {}]);
  await page.evaluate(() => logspool.getLogger('audit').info('x'.repeat(2000)));
  expect(await losses(page)).toEqual([true, { rolled: 1 }]);
});

test('in an outage, the files that wait to be shipped are exported and read too', async () => {
  scene.site.answer = (response) => response.writeHead(503).end();
  const page = await scene.open();
  await configurePage(page, { maxFileSize: '5KB', maxBackups: 1, ship: { url: '/logs' } });
  await burst(page, 300);
  const files = await exported(page);
  expect(ownMessages(fromNdjson(files['records.ndjson']))).toEqual(numbered(300));
  expect(JSON.parse(files['meta.json']).incomplete).toBe(false);
  expect(await page.evaluate(() => store.listSessions())).toMatchObject([{ count: 300 }]);
  expect(await fileNames(page)).toEqual(['app.log', 'app.log.1']);
});

test('the viewer is fetched only on export, and the records come out without it', async () => {
  let requests = 0;
  scene.site.routes['/'] = modulesPage();
  scene.site.routes['/dist/report/export/report.js'] = (request) => (
    requests++,
    request.socket.destroy()
  );
  const page = await openTab();
  await page.evaluate(() => (window.log.info('kept'), store.listFiles()));
  expect(requests).toBe(0);
  const files = await exported(page);
  expect(Object.keys(files).sort()).toEqual(['meta.json', 'records.ndjson', 'session.log']);
  expect(files['session.log']).toContain('kept');
  expect(await page.evaluate(() => logspool.status().lastError)).toContain('lacks report.html');
});

test('downloadSession saves the zip', async () => {
  const page = await openTab();
  const { name, bytes } = await download(page, () =>
    page.evaluate(() => (window.log.info('just now'), store.downloadSession({ note: 'help' }))),
  );
  expect(name).toMatch(/^logspool-\d{4}-\d\d-\d\d-\w{12}\.zip$/);
  expect(unzip(bytes)).toMatchObject({
    'session.log': expect.stringContaining('just now'),
    'meta.json': expect.stringContaining('"note": "help"'),
  });
});

test('from the console, a level outlasts a reload, and the session is downloaded', async () => {
  scene.site.routes['/'] = testPage(`
    import { exposeToConsole } from 'logspool/report';
    logspool.configure({ root: { level: 'info', appenders: [logspool.rollingFile()] } });
    exposeToConsole({ name: 'logs' });`);
  const page = await scene.open();
  const levels = () =>
    page.evaluate(() => ['', 'shop'].map((name) => logspool.getLogger(name).level.name));
  await page.evaluate("logs.setLevel('shop', 'debug'); logs.setLevel('', 'warn')");
  await page.evaluate("logs.setLevel('shop', 'trace')");
  expect(await levels()).toEqual(['WARN', 'TRACE']);
  await expect(page.evaluate("logs.setLevel('shop', 'loud')")).rejects.toThrow('"loud"');
  await page.reload();
  expect(await levels()).toEqual(['WARN', 'TRACE']);

  await page.evaluate(() => logspool.getLogger('shop').trace('fine detail'));
  const { bytes } = await download(page, () => page.evaluate('logs.download()'));
  expect(unzip(bytes)['session.log']).toContain('fine detail');
  await page.evaluate("logs.setLevel('shop', null); logs.setLevel('root', null)");
  expect(await levels()).toEqual(['INFO', 'INFO']);
  expect(await page.evaluate("localStorage.getItem('logspool.levels')")).toBeNull();
});

test('sendSession posts the zip, and rejects unless the server took it', async () => {
  const page = await openTab();
  let upload;
  const answering = (status, type, body) => async (request, response) => {
    upload = { headers: request.headers, bytes: await buffer(request) };
    response.writeHead(status, { 'content-type': type }).end(body);
  };
  Object.assign(scene.site.routes, {
    '/taken': answering(200, 'application/json', '{"id":"r1"}'),
    '/bare': answering(200, 'text/html', 'ok'),
    '/portal': answering(200, 'text/html', '<!doctype html><h1>Sign in</h1>'),
    '/large': answering(413, 'application/json', '{"error":"too large"}'),
    '/down': (request) => request.socket.destroy(),
  });
  const send = (url) =>
    page.evaluate((url) => store.sendSession(url, { headers: { 'x-key': 'k' } }), url);

  await page.evaluate(() => window.log.info('sent'));
  expect(await send('/taken')).toEqual({ id: 'r1' });
  expect(upload.headers).toMatchObject({ 'content-type': 'application/zip', 'x-key': 'k' });
  expect(unzip(upload.bytes)['session.log']).toContain('sent');
  expect(await send('/bare')).toBeUndefined();
  await expect(send('/portal')).rejects.toThrow('a web page answered');
  await expect(send('/large')).rejects.toThrow('answered 413, too large');
  await expect(send('/down')).rejects.toThrow('cannot be reached');
  await expect(send()).rejects.toThrow('url must be');
});
