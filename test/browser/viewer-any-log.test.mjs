import { once } from 'node:events';
import { appendFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { afterEach, expect, test } from 'vitest';
import { runCli, tempFolder } from '../support/collector.mjs';
import { ndjson } from '../support/ndjson.mjs';
import { useScene } from '../support/scene.mjs';
import { exportZip, minifiedFailure } from '../support/shop-session.mjs';
import { viewerIn, watching } from '../support/viewer-page.mjs';
import { failedCheckout, SERVER_LOG, sessionOf, TRACE_ID } from '../support/viewer-story.mjs';
import { waitForElement } from '../support/wait-for-element.mjs';

const scene = useScene();
const faults = [];
afterEach(() => expect(faults.splice(0)).toEqual([]));

const report = (error) => exportZip(sessionOf('s1', 'u-17', failedCheckout(error)));
const line = (second, text) => `2026-01-05 09:30:${second},000 [main] INFO  shop.App - ${text}\n`;

function folderWith(files) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs `logspool view` on these files, in UTC, and opens its page. */
async function view(files, ...flags) {
  const cwd = folderWith(files);
  const logs = Object.keys(files).filter((name) => !name.endsWith('.map'));
  const run = runCli(['view', ...logs, ...flags], { cwd, env: { ...process.env, TZ: 'UTC' } });
  await Promise.race([once(run.child.stdout, 'data'), run.exited]);
  const page = await scene.open('/', watching(faults));
  await page.emulateTimezone('UTC');
  await page.goto(/http:\S+/.exec(run.stdout)?.[0] ?? expect.fail(run.stderr));
  await waitForElement(page, '>>> [aria-busy=false]');
  return { ...viewerIn(page), cwd, run };
}

test("puts a server's log beside a report, in its own zone, and follows a trace into it", async () => {
  const viewer = await view({ 'bug.zip': report() });
  await viewer.click('payment failed', '.problem');
  await viewer.drop({ 'server.log': SERVER_LOG }, '.zone.beside');
  await expect.poll(() => viewer.text('.total')).toBe('17 records');
  expect(await viewer.selected()).toBe('payment failed');
  expect(await viewer.text('.notice')).toMatch(/^server\.log: .*zone/);

  await viewer.click('Change');
  await viewer.type('Time zone', 'Berlin\n');
  await expect.poll(() => viewer.text('.settings [role=alert]')).toContain('not a time zone');
  expect(await viewer.text('.total')).toBe('17 records');
  expect(await viewer.seriousFindings()).toEqual([]);
  await viewer.type('Time zone', 'Europe/Berlin\n');
  await expect
    .poll(() => viewer.text('.settings .facts'))
    .toContain('Jan 5, 2026, 09:30:10 – 09:31:50');
  await viewer.click('Close the settings');
  expect(await viewer.texts('.notice')).toEqual([]);

  await viewer.click('−1 s', '.step');
  await viewer.click(TRACE_ID);
  await expect
    .poll(() => viewer.texts('.row .source-mark'))
    .toEqual(['server.log', 'server.log', 'bug.zip']);
  await viewer.click('How server.log is read');
  await viewer.type('Clock offset', '+50ms\n');
  await expect
    .poll(() => viewer.texts('.row .source-mark'))
    .toEqual(['server.log', 'bug.zip', 'server.log']);
  await viewer.click('Hide bug.zip');
  await expect.poll(() => viewer.text('.total')).toBe('2 of 4 records');
});

test('opens archives, and a picked folder with a rolled set', async () => {
  const viewer = await view({ 'bug.zip': report() });
  await viewer.drop({ 'logs.zip': zipSync({ 'app.log': strToU8(line(10, '<b>zipped</b>')) }) });
  await expect.poll(viewer.messages).toEqual(['<b>zipped</b>']);

  const folder = folderWith({
    'app.log': line(13, 'newest'),
    'app.log.1': line(12, 'older'),
    'app.log.2.gz': Buffer.concat([gzipSync(line(11, 'old')), gzipSync(line(11, 'joined'))]),
    'logo.png': Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 0]),
  });
  const [dialog] = await Promise.all([
    viewer.page.waitForFileChooser(),
    viewer.click('Add a folder'),
  ]);
  await dialog.accept([folder]);
  await expect.poll(viewer.messages).toEqual(['<b>zipped</b>', 'old', 'joined', 'older', 'newest']);
  expect(await viewer.text('.sidebar')).toContain('3 files');
  expect(await viewer.text('.notice')).toMatch(/Passed over as no log: .*logo\.png/);

  await viewer.click('Change');
  await viewer.type('Time zone', '+01:00\n');
  await viewer.click('Use it for');
  await expect
    .poll(() => viewer.texts('.row .time'))
    .toEqual(['08:30:10.000', '08:30:11.000', '08:30:11.000', '08:30:12.000', '08:30:13.000']);

  await viewer.drop({ 'empty.log': '' });
  await expect.poll(() => viewer.text('.content')).toContain('empty.log is empty');
});

test('sets the zone of a chosen log that has grown since, and stays at the open record', async () => {
  const viewer = await view({ 'bug.zip': report() });
  const timeout = (hour) =>
    `2026-01-05 ${hour}:30:00,000 [t${hour}] ERROR shop.App - gateway timeout\n`;
  const path = join(
    folderWith({ 'server.log': ['10', '11', '12'].map(timeout).join('') }),
    'server.log',
  );
  await (await viewer.page.$('>>> input[name=beside]')).uploadFile(path);
  await expect.poll(() => viewer.text('.total')).toBe('16 records');
  await viewer.click('Jan 5  11:30', '.row');
  appendFileSync(path, timeout('13'));

  await viewer.click('Change');
  await viewer.type('Time zone', '+01:00\n');
  await expect.poll(() => viewer.text('.settings .facts')).toContain('09:30:00 – 11:30:00');
  await viewer.click('Close the settings');
  expect(await viewer.text('.detail')).toMatch(/10:30:00\.000.*threadt11/s);
  expect(await viewer.text('.total')).toBe('16 records');
});

test('shows lines that fit nothing as text, until their pattern is named', async () => {
  const viewer = await view({
    'odd.log': 'cart~added~E~05|01|26|09|30\ncart~paid~I~05|01|26|09|31\n',
  });
  await expect.poll(async () => (await viewer.messages())[0]).toBe('cart~added~E~05|01|26|09|30');
  await viewer.click('How odd.log is read');
  await viewer.type('Pattern', '%c~%m~%.-1p~%d{dd|MM|yy|HH|mm}%n\n');
  await expect.poll(viewer.messages).toEqual(['added', 'paid']);
  expect(await viewer.texts('.row .time')).toEqual(['09:30:00.000', '09:31:00.000']);
});

test('keeps a custom level by its name, at the rank that the reader gives it', async () => {
  const levels = ['info', 'audit', 'error'];
  const lines = levels.map((level, n) => ({
    timestamp: `2026-01-05T09:30:0${n}Z`,
    level,
    message: level,
  }));
  const viewer = await view({ 'app.json': ndjson(lines) });
  await expect.poll(() => viewer.text('.notice')).toContain('AUDIT');
  await viewer.click('Change');
  await viewer.type('Levels', 'AUDIT=45000\n');
  await expect
    .poll(async () => (await viewer.texts('.chip')).slice(0, 2))
    .toEqual(['Audit 1', 'Error 1']);
  expect(await viewer.texts('.row.error .level')).toEqual(['AUDIT', 'ERROR']);
});

test('merges what the command names, and resolves stacks with its maps', async () => {
  const { error, map } = await minifiedFailure();
  const viewer = await view(
    { 'bug.zip': report(error), 'server.log': SERVER_LOG, 'dist/assets/shop.min.js.map': map },
    ...['--maps', 'dist', '--zone', 'server.log=Europe/Berlin'],
  );
  await viewer.page.keyboard.press('e');
  await expect.poll(viewer.selected).toContain('carrier is down');
  expect(await viewer.text('.detail')).toContain('Carrier.java:88');
  expect(await viewer.texts('.step .message')).toEqual([`quote asked for trace_id=${TRACE_ID}`]);
  await viewer.page.keyboard.press('e');
  await expect.poll(() => viewer.text('.culprit code')).toContain('order.shipping.price');
});

test('follows a file through rollover, truncation, a reload, a setting and a restart', async () => {
  const viewer = await view({ 'app.log': line(10, 'first') }, '--follow');
  const path = join(viewer.cwd, 'app.log');
  await expect.poll(() => viewer.text('.live')).toBe('Live');
  appendFileSync(path, line(11, 'second'));
  renameSync(path, `${path}.1`);
  writeFileSync(path, line(12, 'after the rollover'));
  await expect.poll(viewer.messages).toEqual(['first', 'second', 'after the rollover']);
  writeFileSync(path, line(13, 'cut'));
  await expect.poll(viewer.messages).toEqual(['first', 'second', 'after the rollover', 'cut']);

  const all = ['first', 'second', 'after the rollover', 'cut'];
  rmSync(`${path}.1`);
  await viewer.page.reload();
  await expect.poll(viewer.messages).toEqual(all);
  await viewer.click('Change');
  await viewer.type('Time zone', '+01:00\n');
  await expect.poll(() => viewer.text('.settings .facts')).toContain('08:30:10 – 08:30:13');
  expect(await viewer.messages()).toEqual(all);

  await viewer.run.stop();
  await expect.poll(() => viewer.text('.live')).toBe('Disconnected');
  appendFileSync(path, line(14, 'after the restart'));
  runCli(['view', 'app.log', '--follow'], { cwd: viewer.cwd, env: { ...process.env, TZ: 'UTC' } });
  await expect.poll(viewer.messages).toEqual([...all, 'after the restart']);
  expect(await viewer.text('.live')).toBe('Live');
  expect(faults.splice(0).filter((fault) => !fault.includes('net::ERR_'))).toEqual([]);
});

test('lets the reader name the encoding of a file that looks binary', async () => {
  const viewer = await view({ 'bug.zip': report() });
  const choose = async () =>
    (await waitForElement(viewer.page, '>>> select[aria-label=Encoding]')).select('utf-16le');
  await viewer.drop({ 'a.log': Buffer.from(line(10, 'café'), 'utf16le') });
  await choose();
  await expect.poll(viewer.messages).toEqual(['café']);
  await viewer.drop({ 'b.log': Buffer.from(line(11, 'thé'), 'utf16le') }, '.zone.beside');
  await choose();
  await expect.poll(viewer.messages).toEqual(['café', 'thé']);
});
