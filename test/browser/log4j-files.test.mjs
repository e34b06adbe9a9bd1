import { describe, expect, test } from 'vitest';
import { openWithLog4j, storedFiles } from '../support/log4j-replay.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

/** Loads the page afresh, and runs `act` with a fileAppender whose options `optionsOf` gives. */
async function visit(page, optionsOf, act) {
  await page.reload();
  await page.evaluate(`{
    const layout = logspool.patternLayout('%m');
    const file = logspool.fileAppender({ layout, ...(${optionsOf})(logspool, layout) });
    logspool.configure({ root: { appenders: [file] } });
    (${act})(logspool.getLogger(), file);
  }`);
  return storedFiles(page);
}

describe('across page loads', () => {
  const logA = (log) => log.info('a');
  const logB = (log) => log.info('b');

  test.each([
    ['a plain file is appended to', () => ({}), { 'app.log': 'ab' }],
    ['or emptied', () => ({ append: false }), { 'app.log': 'b' }],
    [
      'or rolled',
      ({ startupTrigger }) => ({ trigger: startupTrigger() }),
      { 'app.log.1': 'a', 'app.log': 'b' },
    ],
    [
      'a header starts each file',
      ({ framedLayout }, layout) => ({ layout: framedLayout(layout, { header: '#' }) }),
      { 'app.log': '#ab' },
    ],
    [
      'or each opening',
      ({ framedLayout }, layout) => ({
        layout: framedLayout(layout, { header: '#' }),
        header: 'opening',
      }),
      { 'app.log': '#a#b' },
    ],
    [
      'compressed archives read as text',
      ({ sizeTrigger, patternNames }) => ({
        trigger: sizeTrigger(1),
        naming: patternNames('old/%i.zip'),
      }),
      { 'old/2.zip': 'a', 'old/1.zip': 'b' },
    ],
  ])('%s', async (_, optionsOf, files) => {
    const page = await scene.open();
    await visit(page, optionsOf, logA);
    expect(await visit(page, optionsOf, logB)).toEqual(files);
  });
});

test('rollover and a new name take effect between two records, with headers and footers', async () => {
  const files = await visit(
    await scene.open(),
    ({ framedLayout }, layout) => ({ layout: framedLayout(layout, { header: '[', footer: ']' }) }),
    (log, file) => {
      log.info('a');
      file.rollover();
      file.rollover();
      log.info('b');
      file.setFile('next.log');
      log.info('c');
    },
  );
  expect(files).toEqual({ 'app.log.1': '[a]', 'app.log': '[b]', 'next.log': '[c' });
});

test("policies of one's own decide when and what to roll", async () => {
  const files = await visit(
    await scene.open(),
    () => ({
      trigger: { rollsBefore: (event) => event.message === '!' },
      naming: (file) => ({ fileNamePattern: `${file}-%i`, countUp: true }),
    }),
    (log) => [...'a!b!c'].forEach((message) => log.info(message)),
  );
  expect(files).toEqual({ 'app.log-1': 'a', 'app.log-2': '!b', 'app.log': '!c' });
});

test('a timer rolls while nothing is logged', async () => {
  const page = await openWithLog4j(scene);
  await visit(
    page,
    ({ timeTrigger, datedNames }) => {
      Date.now = () => Date.UTC(2031, 0, 5, 23, 59, 59, 950);
      return { trigger: timeTrigger({ timer: true }), naming: datedNames() };
    },
    (log) => {
      log.info('a');
      Date.now = () => Date.UTC(2031, 0, 6);
    },
  );
  await expect.poll(() => storedFiles(page)).toEqual({ 'app.log.2031-01-05': 'a' });
});

test('rollingFile rolls by date alone, keeps five backups and rolls on demand', async () => {
  const page = await openWithLog4j(scene);
  await page.evaluate(() => {
    let day = 1;
    Date.now = () => Date.UTC(2031, 0, day);
    const file = logspool.rollingFile({ datePattern: '.d', layout: logspool.patternLayout('%m') });
    logspool.configure({ root: { appenders: [file] } });
    for (; day < 8; day++) logspool.getLogger().info(`${day}`);
    day--;
    file.rollover();
  });
  expect(await storedFiles(page)).toEqual({
    'app.log.3': '3',
    'app.log.4': '4',
    'app.log.5': '5',
    'app.log.6': '6',
    'app.log.7.1': '7',
  });
});

test('routing gives a file to each job, which goes on after it was closed', async () => {
  const page = await scene.open();
  await page.evaluate(() => {
    const { configure, fileAppender, getLogger, patternLayout, routingAppender } = logspool;
    const create = (job) => fileAppender({ file: `jobs/${job}.log`, layout: patternLayout('%m') });
    configure({
      root: { appenders: [routingAppender({ by: { mdc: 'job' }, maxOpen: 1, create })] },
    });
    [1, 2, 1].forEach((job, at) => getLogger().with({ job }).info('abc'[at]));
  });
  expect(await storedFiles(page)).toEqual({ 'jobs/1.log': 'ac', 'jobs/2.log': 'b' });
});

test('what waits in an async appender survives a reload', async () => {
  const page = await scene.open();
  const start = () =>
    page.evaluate(() => {
      const file = logspool.fileAppender({ layout: logspool.patternLayout('%m') });
      logspool.configure({ root: { appenders: [logspool.asyncAppender([file])] } });
      return logspool.flush();
    });
  await start();
  await page.evaluate(() => {
    window.setTimeout = () => 0;
    logspool.getLogger().info('last');
  });
  await page.reload();
  await start();
  await expect.poll(() => storedFiles(page)).toEqual({ 'app.log': 'last' });
});

test("%t is the name of an app's worker", async () => {
  scene.site.routes['/job.js'] = `import * as logspool from '/dist/index.js';
    logspool.configure({ root: { appenders: [logspool.writerAppender((text) => postMessage(text), { layout: logspool.patternLayout('%t %M %F:%L') })] } });
    (function resize() { logspool.getLogger().info(''); })();`;
  const page = await scene.open();
  const line = await page.evaluate(
    () =>
      new Promise(
        (resolve) =>
          (new Worker('/job.js', { type: 'module', name: 'images' }).onmessage = ({ data }) =>
            resolve(data)),
      ),
  );
  expect(line).toBe('images resize job.js:3');
});
