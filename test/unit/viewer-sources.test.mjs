// What the viewer has read stays read, whatever is added, dropped or set afterwards.
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { recordOf } from '../../src/reading/view/record-table.ts';
import { openFiles } from '../../src/viewer/model/open-files.ts';
import { Viewer } from '../../src/viewer/model/viewer.ts';
import { servedSource } from '../../src/viewer/sources/served-source.ts';
import { sourceOfRecords } from '../support/log-view.mjs';
import { exportZip, minifiedFailure, record } from '../support/shop-session.mjs';

afterEach(() => vi.unstubAllGlobals());

const line = (hour, text, thread = 'main') =>
  `2026-01-05 ${hour}:00:00,000 [${thread}] ERROR shop.App - ${text}\n`;
const poll = (read) => expect.poll(read, { interval: 5 });

function viewerOf(source = sourceOfRecords([record(0, { message: 'home' })])) {
  const viewer = new Viewer(source);
  onTestFinished(() => viewer.close());
  return {
    viewer,
    messages: () => viewer.list.rows.map((row) => recordOf(row).message),
    names: () => viewer.log.state.sources.map(({ name }) => name),
    /** Gives `{ path: content }`. A path with a folder was found in it. */
    async give(files, opening = 'beside') {
      const picked = Object.entries(files).map(([path, content]) => ({
        file: new File([content], path.split('/').pop()),
        path,
        isFound: path.includes('/'),
      }));
      await openFiles(viewer, picked, opening);
      await vi.waitUntil(() => !viewer.log.isBusy, { interval: 5, timeout: 20_000 });
    },
  };
}

test.each([[{ zone: '+01:00' }], [{ shift: '-2h' }], [{ pattern: '%d [%t] %m%n' }]])(
  'the same record of several alike is open after %j',
  async (change) => {
    const { viewer, give } = viewerOf();
    const lines = ['10', '11', '12', '13'].map((hour) => line(hour, 'gateway timeout', `t${hour}`));
    await give({ 'server.log': lines.join('') });
    const open = viewer.list.rows.find((row) => recordOf(row).thread === 't12');
    viewer.inspect(open);
    await viewer.adjust(['server.log'], change);
    expect(viewer.list.selected).not.toBe(open);
    expect(recordOf(viewer.list.selected).thread).toBe('t12');
    expect(viewer.list.selectedIndex).toBeDefined();
  },
);

test('the same record is open after a pattern has joined some lines before it', async () => {
  const { viewer, give } = viewerOf();
  await give({ 'odd.log': 'a~one~05|01|26\nmore\nb~two~05|01|26\nc~three~05|01|26\n' });
  viewer.inspect(viewer.list.rows.find((row) => recordOf(row).message.startsWith('b~')));
  await viewer.adjust(['odd.log'], { pattern: '%c~%m~%d{dd|MM|yy}%n' });
  expect(recordOf(viewer.list.selected).message).toBe('two');
});

test('adding and setting a log reads no other again', async () => {
  const home = sourceOfRecords([record(0)]);
  vi.spyOn(home, 'read');
  const { viewer, give } = viewerOf(home);
  const [row] = viewer.list.rows;
  viewer.inspect(row);
  await give({ 'a.log': line('10', 'a') });
  await viewer.adjust(['a.log'], { zone: '+14:00' });
  expect(home.read).toHaveBeenCalledOnce();
  expect(viewer.list.rows[viewer.list.selectedIndex]).toBe(row);
});

test('a reading that fails leaves the rows and the settings as they were', async () => {
  async function read({ table, settings, update }) {
    table.addRecord(record(1), JSON.stringify(record(1)));
    if (settings.app) throw new Error('It is gone.');
    table.addRecord(record(2), JSON.stringify(record(2)));
    update({ progress: undefined, sources: [{ name: 'app', files: [] }] });
  }
  const { viewer, messages } = viewerOf({ read });
  await expect(viewer.adjust(['app'], { zone: 'UTC' })).rejects.toThrow('It is gone.');
  expect(messages()).toEqual(['record 1', 'record 2']);
  expect(viewer.log.sources.chosenFor('app')).toEqual({});
  expect(viewer.log.isBusy).toBe(false);
});

test.each([
  ['server.log', 'server.log', 'server.log (2)'],
  ['web1/server.log', 'web2/server.log', 'web2/server.log'],
])('%s and then another %s are two logs, each with its settings', async (one, other, name) => {
  const { viewer, give, names, messages } = viewerOf();
  await give({ [one]: line('11', 'one') });
  await give({ [other]: line('12', 'other') });
  expect(names()).toEqual(['server.log', name]);
  await viewer.adjust([name], { shift: '-90m' });
  expect(messages().filter((text) => text !== 'home')).toEqual(['other', 'one']);
  viewer.filter({ hiddenSources: [name] });
  expect(messages().sort()).toEqual(['home', 'one']);
});

test('a log that is added again takes its own place, and keeps its settings', async () => {
  const { viewer, give, names, messages } = viewerOf();
  await give({ 'a.log': line('11', 'a1'), 'b.log': line('12', 'b') });
  await viewer.adjust(['a.log'], { shift: '+5d' });
  await give({ 'a.log': line('11', 'a1') + line('12', 'a2') });
  expect(names()).toEqual(['a.log', 'b.log']);
  expect(messages().filter((text) => text !== 'home')).toEqual(['b', 'a1', 'a2']);
});

test.each([
  ['no log', { 'cut.zip': exportZip([record(5)]).slice(0, 50) }],
  ['another log', { 'wrong.log': line('10', 'wrong') }],
])('after a drop of %s, going back finds all as it was', async (_, files) => {
  const { viewer, give, messages } = viewerOf();
  await give({ 'bug.zip': exportZip([record(1)]) }, 'instead');
  await give({ 'server.log': line('23', 'added') });
  const before = messages();
  await give(files, 'instead');
  expect(messages()).not.toEqual(before);
  viewer.goBack();
  expect(messages()).toEqual(before);
  expect(before).toContain('added');
});

test.each([
  ['a script with its map', (script, map) => ({ 'shop.min.js': script, 'shop.min.js.map': map })],
  [
    'a build that holds a log and a zip, and names its map',
    (script, map) => ({
      'dist/shop.min.js': `${script}\n//# sourceMappingURL=maps/7f3a.map`,
      'dist/maps/7f3a.map': JSON.stringify({ ...JSON.parse(map), file: undefined }),
      'dist/build.log': line('10', 'built'),
      'dist/app.zip': exportZip([record(1)]),
    }),
  ],
])('%s resolves stacks, and replaces nothing', async (_, filesOf) => {
  const { script, map } = await minifiedFailure();
  const { viewer, give, messages } = viewerOf();
  await give(filesOf(script, map), 'instead');
  expect(messages()).toEqual(['home']);
  const frame = {
    url: 'https://shop.example/shop.min.js',
    line: 1,
    column: script.indexOf('.price'),
  };
  expect(viewer.maps.resolve(frame)?.source).toBe('src/checkout.js');
});

/** Stands in for `logspool view --follow`. `send` writes to the latest answer, and `end` breaks it off. */
function fakeCommand(...firstMessages) {
  const command = { messages: firstMessages, title: 'app.log' };
  let controller;
  const write = (...lines) =>
    controller.enqueue(Buffer.from(lines.map((each) => `${JSON.stringify(each)}\n`).join('')));
  const recordSaying = (message) => record(parseInt(message), { id: '', message });
  command.amend = (position, message) =>
    write({ positions: [position], amends: [0] }, recordSaying(message));
  command.end = () => controller.error(new Error('terminated'));
  vi.stubGlobal('fetch', async () => {
    const body = new ReadableStream({ start: (own) => void (controller = own) });
    const { messages, title } = command;
    write({ state: { title, progress: 0, sources: [{ name: 'app.log', files: [] }] } });
    write({ positions: [...messages.keys()] }, ...messages.map(recordSaying));
    write({ state: { progress: null, isLive: true } });
    return new Response(body);
  });
  return command;
}

test('the page of a restarted command goes on, and keeps what has rolled away through a setting', async () => {
  const command = fakeCommand('1 rolled', '2 kept');
  const { viewer, messages } = viewerOf(servedSource());
  await poll(messages).toEqual(['1 rolled', '2 kept']);
  viewer.inspect(viewer.list.rows[1]);
  command.messages = ['2 kept', '3 new'];
  command.end();
  await poll(() => viewer.log.state.isOffline).toBe(true);
  await poll(messages).toEqual(['1 rolled', '2 kept', '3 new']);
  expect(viewer.log.state.isOffline).toBe(false);

  await viewer.adjust(['app.log'], { zone: 'UTC' });
  expect(messages()).toEqual(['1 rolled', '2 kept', '3 new']);
  expect(recordOf(viewer.list.selected).message).toBe('2 kept');
  expect(viewer.log.state.warnings).toEqual([
    expect.stringContaining('does not apply to 1 record'),
  ]);
});

test('a stack that is written late joins its row, and is searched', async () => {
  const command = fakeCommand('1 failed', '2 other');
  const { viewer, messages } = viewerOf(servedSource());
  await poll(messages).toHaveLength(2);
  viewer.filter({ text: 'Cart.java' });
  command.amend(0, '1 failed\n\tat Cart.java');
  await poll(messages).toEqual(['1 failed\n\tat Cart.java']);
  expect(viewer.log.scope.rows).toHaveLength(2);
});
