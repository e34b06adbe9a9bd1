import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { unzip } from '../support/unzip.mjs';

test('in Node the store is empty, captures do nothing, and the process ends', () => {
  const script = `
    import * as capture from 'logspool/capture';
    import * as store from 'logspool/store';
    const { log } = console;
    for (const start of Object.values(capture)) start();
    store.tail(() => {});
    const { done } = await store.readRecords().next();
    const { type } = await store.exportSession();
    log(JSON.stringify([await store.listFiles(), done, type, log === console.log]));`;
  const options = { cwd: new URL('../..', import.meta.url), encoding: 'utf8', timeout: 60_000 };
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], options);
  expect(JSON.parse(output)).toEqual([[], true, 'application/zip', true]);
});

test('an export needs none of the globals that Jest with jsdom lacks', () => {
  const script = `
    import { exportSession } from 'logspool/store';
    for (const name of ['CompressionStream', 'TextEncoder', 'MessageChannel', 'Response']) {
      delete globalThis[name];
    }
    const zip = await exportSession(undefined, { note: 'Grüße 🌵' });
    process.stdout.write(new Uint8Array(await zip.arrayBuffer()));`;
  const options = { cwd: new URL('../..', import.meta.url), timeout: 60_000 };
  const files = unzip(
    execFileSync(process.execPath, ['--input-type=module', '-e', script], options),
  );
  expect(JSON.parse(files['meta.json']).note).toBe('Grüße 🌵');
  expect(files['report.html']).toMatch(/^<!doctype html>/i);
});
