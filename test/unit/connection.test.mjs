import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createConnection } from '../../src/channel/connection/connection.ts';
import { newSpool } from '../support/channel.mjs';

beforeEach(() => {
  vi.useFakeTimers();
  vi.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const pass = (seconds) => vi.advanceTimersByTimeAsync(seconds * 1000);

/** The three ways. `faults[name]` makes one `'fail'` or `'hang'`, and `started` lists the engines. */
function setUp(faults = {}) {
  const rig = { faults, spool: newSpool(), started: [], hasBatches: false, resumed: 0 };
  const way = (name, advice) => ({
    thread: name === 'page' ? 'page' : 'worker',
    advice,
    async start(launch) {
      if (faults[name] === 'fail') throw new Error(`no ${name}`);
      if (faults[name] === 'hang') await new Promise(() => {});
      const ping = () => engine.isDead || launch.host({ type: 'alive' });
      const engine = { name, launch, ping, close: async () => {} };
      if (name !== 'page') engine.worker = {};
      rig.started.push(engine);
      return engine;
    },
  });
  rig.connection = createConnection(rig.spool, {
    ways: () => [way('file', 'set workerUrl'), way('text'), way('page')],
    host: async () => {},
    greet() {},
    resume: () => rig.resumed++,
    hasBatches: () => rig.hasBatches,
  });
  rig.ask = () => rig.connection.withEngine(async ({ name }) => name);
  return rig;
}

test.each([
  [{}, 'file', undefined],
  [{ file: 'fail' }, 'text', 'set workerUrl: Error: no file'],
  [{ file: 'hang' }, 'text', 'set workerUrl: no answer'],
  [{ file: 'fail', text: 'fail' }, 'page', 'set workerUrl: Error: no file'],
])('with the faults %j, the engine runs from the %s', async (faults, name, lastError) => {
  const { ask, spool } = setUp(faults);
  const answer = ask();
  await pass(10);
  expect([await answer, spool.lastError]).toEqual([name, lastError]);
});

test('a silent worker is restarted twice, and then the page takes over', async () => {
  const rig = setUp();
  rig.hasBatches = true;
  rig.connection.watch();
  await pass(0);
  for (let death = 0; death < 3; death++) {
    const engine = rig.started.at(-1);
    engine.isDead = true;
    await pass(7);
    expect(engine.launch.signal.aborted).toBe(true);
  }
  expect(rig.started.map(({ name }) => name)).toEqual(['file', 'file', 'file', 'page']);
  expect([rig.resumed, rig.connection.thread()]).toEqual([4, 'page']);
});

test('a slow worker that answers pings is left alone, and an idle page has no timer', async () => {
  const rig = setUp();
  rig.hasBatches = true;
  rig.connection.watch();
  await pass(60);
  rig.hasBatches = false;
  await pass(4);
  expect([rig.started.length, vi.getTimerCount()]).toEqual([1, 0]);
});

test('a call that a dying worker has not answered goes to the next', async () => {
  const { connection, started } = setUp();
  const answer = connection.withEngine((engine) =>
    engine === started[0] ? new Promise(() => {}) : Promise.resolve('the second'),
  );
  await pass(0);
  started[0].launch.fail('it threw');
  expect(await answer).toBe('the second');
});

test.each([
  ['fail', 'Error: no page'],
  ['hang', 'no answer'],
])('when all ways %s, those who wait are told, and it tries again', async (fault, cause) => {
  const { ask, connection, faults } = setUp({ file: fault, text: fault, page: fault });
  const told = [];
  connection.onNoEngine.add((why) => told.push(`${why}`));
  const answer = ask();
  await pass(19);
  expect(told[0]).toBe(cause);
  delete faults.file;
  await pass(30);
  expect(await answer).toBe('file');
});

test('after close, the worker is ended and calls are refused', async () => {
  const { ask, connection, started } = setUp();
  await connection.close();
  expect(started[0].launch.signal.aborted).toBe(true);
  await expect(ask()).rejects.toThrow('shut down');
});
