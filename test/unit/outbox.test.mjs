import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { EarlyOutbox } from '../../src/channel/outbox/early-outbox.ts';
import { BatchQueue } from '../../src/channel/outbox/batch-queue.ts';
import { Outbox } from '../../src/channel/outbox/outbox.ts';
import { createReceiver, createSender } from '../../src/protocol/hand-over.ts';
import { ERROR, INFO } from '../../src/record/level.ts';
import { newSpool, SOURCE, textsOf } from '../support/channel.mjs';
import { numbered } from '../support/logging.mjs';

const LOG = { spec: { rules: { file: 'app.log' } }, layout: {} };
const MILLION_CHARS = 'x'.repeat(1_000_000);
const taskEnd = () => new Promise(setImmediate);

/** An outbox and its queue, before an engine that only keeps what it is given in `got`. */
function setUp() {
  const spool = newSpool();
  const rig = { spool, got: [], removed: [], isRunning: true, time: 1, sequence: 0 };
  rig.engine = { append: (batch) => rig.got.push(batch), confirm: vi.fn() };
  rig.queue = new BatchQueue(spool, 'w', {
    engine: () => (rig.isRunning ? rig.engine : undefined),
    added() {},
    removed: ({ number }) => rig.removed.push(number),
  });
  rig.outbox = new Outbox(spool, rig.queue);
  /** One log call, which reaches these logs. */
  rig.log = (text, logs = [LOG]) => {
    const event = { sequence: ++rig.sequence, time: rig.time };
    spool.delivering = true;
    for (const log of logs) rig.outbox.write(log, SOURCE, event, text);
    spool.delivering = false;
    rig.outbox.endCall();
  };
  return rig;
}

const stateOf = (promise) =>
  Promise.race([
    promise.then(
      () => 'resolved',
      (cause) => `rejected: ${cause}`,
    ),
    taskEnd().then(() => 'pending'),
  ]);

describe('the outbox', () => {
  test('hands a record over within its call, since the task may never end', () => {
    const { log, got } = setUp();
    for (const text of numbered(30)) log(text);
    expect(got.map(textsOf)).toEqual(numbered(30).map((text) => [text]));
  });

  test('gathers a burst, and hands it over after a millisecond and when the task ends', async () => {
    const rig = setUp();
    for (const text of numbered(500)) rig.log(text);
    expect(rig.got.length).toBeLessThan(100);
    rig.time++;
    rig.log('record 500');
    expect(rig.got.flatMap(textsOf)).toEqual(numbered(501));
    rig.log('record 501');
    await taskEnd();
    expect(rig.got.flatMap(textsOf)).toEqual(numbered(502));
    rig.log('in the next task');
    expect(textsOf(rig.got.at(-1))).toEqual(['in the next task']);
  });

  test('keeps both copies of a record in one batch, even a full one', () => {
    const { log, got } = setUp();
    log(MILLION_CHARS, [LOG, LOG]);
    expect(got.map((batch) => textsOf(batch).length)).toEqual([2]);
  });

  test('hands over what an asynchronous appender writes, and commands in their place', async () => {
    const { outbox, got } = setUp();
    outbox.write(LOG, SOURCE, { sequence: 1, time: 1 }, 'before');
    outbox.command(LOG, 'roll');
    outbox.write(LOG, SOURCE, { sequence: 2, time: 1 }, 'after');
    await taskEnd();
    expect(got.flatMap(textsOf)).toEqual(['before', '[roll]', 'after']);
  });
});

describe('the queue', () => {
  test('a flush waits for what came before it, and for nothing later', async () => {
    const { log, outbox, queue, engine } = setUp();
    log('one');
    log('two');
    const flushed = outbox.flush();
    log('three');
    expect(engine.confirm).toHaveBeenCalled();
    queue.commit(1, 1);
    expect(await stateOf(flushed)).toBe('pending');
    queue.commit(2, 2);
    expect(await stateOf(flushed)).toBe('resolved');
    expect(outbox.waitingRecords()).toBe(1);
  });

  test('a batch that fails rejects the flush, and is counted', async () => {
    const { log, outbox, queue, spool } = setUp();
    log('one');
    const flushed = outbox.flush();
    queue.fail(1, 'broken');
    expect(await stateOf(flushed)).toBe('rejected: broken');
    expect(spool.drops).toEqual({ failed: 1 });
  });

  test('keeps what only memory has, and lets no later batch vouch for it', async () => {
    const { log, queue, got, removed } = setUp();
    log('safe');
    log('in memory');
    queue.commit(2, 1);
    log('later');
    expect(got[2].confirmed).toBe(1);
    expect(queue.batches().flatMap(textsOf)).toEqual(['in memory', 'later']);
    const stored = queue.drained(2, true);
    expect([await stateOf(queue.drained(2)), await stateOf(stored)]).toEqual([
      'resolved',
      'pending',
    ]);
    queue.commit(2, 2);
    expect(await stateOf(stored)).toBe('resolved');
    expect(removed).toEqual([1, 2]);
  });

  test('holds back from an engine that is behind, and past its limit drops the oldest', () => {
    const { log, outbox, queue, got, spool } = setUp();
    for (let n = 0; n < 80; n++) {
      if (n === 12) outbox.command(LOG, 'roll');
      log(MILLION_CHARS);
    }
    outbox.seal();
    expect(got).toHaveLength(10);
    expect(spool.drops.overflow + outbox.waitingRecords()).toBe(80);
    expect(outbox.waitingRecords()).toBeLessThanOrEqual(64);
    expect(queue.batches().flatMap(textsOf)).toContain('[roll]');
  });

  test('whenever engines commit or die, every record is committed, and in order', async () => {
    const steps = fc.array(fc.constantFrom('log', 'burst', 'task', 'commit', 'die', 'start'));
    const property = fc.asyncProperty(steps, async (planned) => {
      const rig = setUp();
      const committed = new Map();
      let count = 0;
      const actions = {
        log: () => rig.log(`record ${count++}`),
        burst: () => numbered(80).forEach(actions.log),
        task: taskEnd,
        commit() {
          const batch = rig.got.shift();
          if (!batch) return;
          committed.set(batch.number, textsOf(batch));
          rig.queue.commit(batch.number, batch.number);
        },
        die: () => Object.assign(rig, { isRunning: false, got: [] }),
        start() {
          Object.assign(rig, { isRunning: true, got: [] });
          rig.queue.resend();
          rig.outbox.offer();
        },
      };
      for (const step of [...planned, 'start']) await actions[step]();
      while (rig.got.length) actions.commit();
      expect([...committed.values()].flat()).toEqual(numbered(count));
      expect(rig.outbox.waitingRecords()).toBe(0);
    });
    await fc.assert(property, { seed: 1 });
  });
});

describe("the front's outbox", () => {
  const write = (early, sequence, text, level = INFO) =>
    early.write(LOG, SOURCE, { sequence, time: 1, level }, text);

  test('numbers its batches as the queue does when it takes them over', () => {
    const { spool, queue, got } = setUp();
    const early = new EarlyOutbox(spool, () => {});
    early.command(LOG, 'open');
    write(early, 1, 'one');
    early.seal();
    write(early, 2, 'two');
    const saved = early.batches();
    for (const contents of early.sealed) queue.add(contents);
    expect(got).toEqual(saved.map((batch) => ({ ...batch, writer: 'w' })));
    expect(saved.map(textsOf)).toEqual([['[open]', 'one'], ['two']]);
  });

  test('calls an error urgent, and so a full batch', () => {
    const onWrite = vi.fn();
    const early = new EarlyOutbox(newSpool(), onWrite);
    write(early, 1, 'failed', ERROR);
    write(early, 2, MILLION_CHARS);
    write(early, 3, 'next');
    expect(onWrite.mock.calls.flat()).toEqual([true, false, true]);
  });

  test('past its limit drops the oldest records, counts them and keeps the commands', () => {
    const spool = newSpool();
    const early = new EarlyOutbox(spool, () => {});
    early.command(LOG, 'truncate');
    for (let n = 1; n <= 70; n++) write(early, n, MILLION_CHARS);
    expect(textsOf(early.batches()[0])).toEqual(['[truncate]']);
    expect([spool.drops.overflow, early.waitingRecords()]).toEqual([7, 63]);
  });
});

test('a batch crosses to the worker whole, and its log and source only once', async () => {
  const { log, outbox, got } = setUp();
  const framed = { spec: { rules: { file: 'b.html' } }, layout: { header: () => '<table>' } };
  log('one');
  log('two', [LOG, framed]);
  outbox.command(framed, 'roll');
  await taskEnd();

  const [posted, received] = [[], []];
  const receive = createReceiver({ append: (batch) => received.push(batch) }, {});
  const sender = createSender((message) => {
    posted.push(message);
    receive(structuredClone(message));
  });
  got.forEach(sender.append);
  expect(received).toEqual(got);
  expect(JSON.stringify(posted).match(/app\.log|shop/g)).toHaveLength(2);
});
