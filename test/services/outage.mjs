import { expect } from 'vitest';
import {
  HOSTILE,
  ids,
  record,
  records,
  startCollect,
  stored,
  tempFolder,
} from '../support/collector.mjs';

export const AWKWARD = record(0, {
  level: 'ERROR',
  message: `${HOSTILE}\0\ud800 \\u0000`,
  mdc: { user: 'u-17' },
  data: { 'key\0': [1, 'é'] },
  error: {
    name: 'TypeError',
    message: 'no card',
    stack: 'TypeError: no card\n    at pay (shop.js:1:2)',
  },
});

/** `AWKWARD.message` where it must be well-formed and hold no NUL. */
export const STORABLE_MESSAGE = `${HOSTILE}\ufffd\ufffd \\u0000`;

export const sortedIds = (list) => ids(list).sort();

/** Waits until the collector has nothing more for that destination. */
export const caughtUp = (collect, name) =>
  expect
    .poll(() => collect.metric(`logspool_destination_backlog_bytes{destination="${name}"}`))
    .toBe(0);

/**
 * Sends records through `logspool collect --<name> …`. Midway the server is stopped, with records
 * on their way unless `beforeStop` waits for them, and is started again. In a second outage the
 * collector is killed too. Gives the collector and what was sent.
 */
export async function sendThroughOutages(name, flags, server, beforeStop) {
  const dir = tempFolder();
  const start = () =>
    startCollect(['--dir', dir, '--max-file-size', '50KB', `--${name}`, ...flags]);
  let collect = await start();
  const sent = [AWKWARD];
  const send = async () => {
    sent.push(...records(sent.length, sent.length + 300));
    expect((await collect.post(sent.slice(-400))).status).toBe(200);
  };
  const isUp = () => collect.metric(`logspool_destination_up{destination="${name}"}`);

  await send();
  for (const killsCollector of [false, true]) {
    await caughtUp(collect, name);
    await send();
    await beforeStop?.(sent, collect);
    await server.stop();
    await send();
    await expect.poll(isUp).toBe(0);
    expect((await collect.get('/health')).status).toBe(200);
    if (killsCollector) await collect.stop('SIGKILL');
    await server.start();
    if (killsCollector) collect = await start();
    await send();
  }
  await caughtUp(collect, name);
  expect(await isUp()).toBe(1);
  expect(stored(dir)).toEqual(sent);
  return { collect, sent };
}
