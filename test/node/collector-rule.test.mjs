// The one rule: a record is given up only when its destination is seen to take others.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  mailDestination,
  PartlyWrittenError,
  RefusedRecordError,
  syslogDestination,
} from '../../dist/collector/index.js';
import {
  asSent,
  healthOf,
  ids,
  mountCollector,
  record,
  records,
  skippedBy,
  stored,
  tempFolder,
} from '../support/collector.mjs';
import { startSmtp } from '../support/smtp.mjs';

const BAD = { message: 'bad' };

/** Refuses a batch that holds a bad record, and any batch while `isBroken` is set. */
function table(fields) {
  return {
    name: 'table',
    got: [],
    async write(deliveries) {
      const [{ record }] = deliveries;
      if (this.isBroken) throw new RefusedRecordError(`no room in "logs" for "${record.message}"`);
      if (deliveries.some(({ record }) => record.message === 'bad'))
        throw new RefusedRecordError('never');
      this.got.push(...deliveries.map(({ record }) => record.id));
    },
    ...fields,
  };
}

describe.each([
  ['with files', tempFolder, 200],
  ['with no folder', () => undefined, 503],
])('%s', (_, folder, statusWhileWaiting) => {
  test('a destination that refuses everything loses nothing, and says why without quoting records', async () => {
    const destination = table({ isBroken: true });
    const collector = await mountCollector({ dir: folder(), destinations: [destination] });
    expect((await collector.post(records(0, 50))).status).toBe(statusWhileWaiting);
    await expect
      .poll(() => healthOf(collector))
      .toMatchObject({
        destinations: { table: 'down' },
        reasons: { table: 'no room in "logs" for …' },
      });
    expect(
      await collector.metric('logspool_destination_trouble{destination="table",reason="refusing"}'),
    ).toBe(1);
    expect(collector.reports).toEqual([expect.stringMatching(/table refuses records.*no room/)]);

    destination.isBroken = false;
    expect((await collector.post(records(0, 50))).status).toBe(200);
    await expect.poll(() => destination.got.toSorted()).toEqual(ids(records(0, 50)).sort());
    expect(await skippedBy(collector, 'table')).toBe(0);
    await expect.poll(async () => (await healthOf(collector)).destinations.table).toBe('up');
  });

  test('a lone bad record waits, holds up no later one, and is given up when that is taken', async () => {
    const destination = table();
    const collector = await mountCollector({ dir: folder(), destinations: [destination] });
    expect((await collector.post([record(0, BAD)])).status).toBe(statusWhileWaiting);
    await expect.poll(async () => (await healthOf(collector)).reasons?.table).toBe('never');
    expect(await skippedBy(collector, 'table')).toBe(0);
    expect((await collector.post([record(1)])).status).toBe(200);
    await expect.poll(() => skippedBy(collector, 'table')).toBe(1);
    expect((await collector.post([record(0, BAD)])).status).toBe(200);
    expect(destination.got).toEqual(['w:1']);
  });

  test('a filter that always throws loses nothing', async () => {
    const destination = table({ filters: [({ data }) => data.isWanted] });
    const collector = await mountCollector({ dir: folder(), destinations: [destination] });
    expect((await collector.post(records(0, 3))).status).toBe(statusWhileWaiting);
    await expect.poll(async () => (await healthOf(collector)).reasons?.table).toMatch(/filter/);
    expect(await skippedBy(collector, 'table')).toBe(0);
  });

  test('a filter that breaks for a while loses nothing, though its destination works', async () => {
    let isBroken = false;
    const filter = ({ message }) => {
      if (isBroken) throw new Error('no list');
      return message !== 'record 2';
    };
    const destination = table({ filters: [filter], rehearse: async () => {} });
    const collector = await mountCollector({ dir: folder(), destinations: [destination] });
    await collector.post([record(0)]);
    await expect.poll(() => destination.got).toEqual(['w:0']);
    isBroken = true;
    await collector.post(records(1, 4));
    await expect.poll(async () => (await healthOf(collector)).reasons?.table).toMatch(/no list/);
    isBroken = false;
    await collector.post(records(1, 5));
    await expect.poll(() => destination.got.toSorted()).toEqual(['w:0', 'w:1', 'w:3', 'w:4']);
    expect(await skippedBy(collector, 'table')).toBe(0);
  });

  test('a record on which a destination fails with a plain error waits aside, and the rest pass', async () => {
    const got = [];
    let isMended = false;
    async function write(deliveries) {
      const hasBad = deliveries.some(({ record }) => record.message === 'bad');
      if (hasBad && !isMended) throw new TypeError('a fault of ours');
      got.push(...deliveries.map(({ record }) => record.id));
    }
    const collector = await mountCollector({
      dir: folder(),
      destinations: [{ name: 'own', write }],
    });
    const sent = [record(0, BAD), ...records(1, 100)];
    const sendAgain = async () => {
      await collector.post(sent);
      return got.toSorted();
    };
    await expect.poll(sendAgain).toEqual(ids(records(1, 100)).sort());
    expect((await collector.post([record(100)])).status).toBe(200);
    await expect.poll(() => got.at(-1)).toBe('w:100');
    expect(collector.reports.at(-1)).toMatch(/own refuses.*w:0.*a fault of ours/);
    isMended = true;
    await expect.poll(sendAgain).toEqual(ids(records(0, 101)).sort());
    expect(await skippedBy(collector, 'own')).toBe(0);
  });
});

test('a balancer that alternates between a sound server and a broken one costs no record', async () => {
  const destination = table();
  const write = (deliveries) => {
    destination.isBroken = !destination.isBroken;
    return destination.write(deliveries);
  };
  const collector = await mountCollector({ destinations: [{ name: 'table', write }] });
  await collector.post(records(0, 40));
  await expect.poll(() => destination.got.toSorted()).toEqual(ids(records(0, 40)).sort());
});

test('wherever bad records lie and whenever the destination breaks, each good one arrives once', async () => {
  const areBad = fc.array(fc.boolean(), { minLength: 1, maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(areBad, fc.nat(40), fc.nat(60), async (areBad, breaksAt, lasts) => {
      const destination = table();
      let calls = 0;
      const write = (deliveries) => {
        calls++;
        destination.isBroken = calls > breaksAt && calls <= breaksAt + lasts;
        return destination.write(deliveries);
      };
      const sent = areBad.map((isBad, index) => record(index, isBad && BAD));
      const good = ids(sent.filter(({ message }) => message !== 'bad'));
      const dir = tempFolder();
      // Each life ends with a drain, which spares the pauses between tries.
      const live = async () => {
        const collector = await mountCollector({ dir, destinations: [{ name: 'table', write }] });
        await collector.post(sent);
        await collector.close();
      };
      await live();
      expect(new Set(destination.got).size).toBe(destination.got.length);
      calls = Infinity;
      await live();
      expect([...new Set(destination.got)].sort()).toEqual(good.sort());
    }),
    { seed: 1, numRuns: 25 },
  );
});

test('a run of bad records that is too long for the memory holds up nothing', async () => {
  const destination = table();
  const collector = await mountCollector({ destinations: [destination] });
  await collector.post([
    ...records(0, 400, { ...BAD, data: 'x'.repeat(10_000) }),
    ...records(400, 410),
  ]);
  await expect.poll(() => destination.got.toSorted()).toEqual(ids(records(400, 410)));
  await expect.poll(() => skippedBy(collector, 'table')).toBe(400);
});

test('what was written in part is not sent again', async () => {
  const got = [];
  async function write(deliveries) {
    const written = deliveries.slice(0, 4);
    got.push(...written.map(({ record }) => asSent(record)));
    if (deliveries.length > 4) throw new PartlyWrittenError(written, new Error('full'));
  }
  const { post, close } = await mountCollector({ destinations: [{ name: 'queue', write }] });
  await post(records(0, 10));
  await close();
  expect(got).toEqual(records(0, 10));
});

test('with no folder, a destination that never answers gives 503 and is reported', async () => {
  const { promise: answer, resolve } = withResolvers();
  const write = vi.fn(() => answer);
  const collector = await mountCollector({
    dir: undefined,
    destinations: [{ name: 'mute', write }],
  });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  const posted = collector.post([record(1)]);
  await expect.poll(() => write).toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(12_000);
  vi.useRealTimers();
  expect((await posted).status).toBe(503);
  expect((await healthOf(collector)).reasons.mute).toMatch(/not answered/);
  resolve();
  await expect.poll(async () => (await collector.post([record(1)])).status).toBe(200);
  expect(write).toHaveBeenCalledOnce();
});

function withResolvers() {
  let resolve;
  const promise = new Promise((given) => (resolve = given));
  return { promise, resolve };
}

describe('mail', () => {
  /** Each is of its own kind, since a kind is mailed once. */
  const error = (sequence, fields) =>
    record(sequence, { level: 'ERROR', data: { fingerprint: `kind ${sequence}` }, ...fields });
  const mailTo = ({ url }, to = 'team@example.org') =>
    mailDestination({ url, from: 'logs@example.org', to, interval: 0 });
  const mailed = ({ mails }) => mails.flatMap(({ text }) => text.match(/record \d+/g) ?? []);

  test('an error that the server refuses costs no other, and pins no file', async () => {
    const server = await startSmtp({ refuse: ({ text }) => text.includes('bad') && 554 });
    const collector = await mountCollector({
      destinations: [mailTo(server)],
      maxFileSize: 1,
      maxBackups: 1,
    });
    await collector.post([error(0, BAD)]);
    await expect.poll(() => skippedBy(collector, 'mail')).toBe(1);
    expect(server.mails).toMatchObject([
      { headers: { subject: '[logspool] An error could not be mailed' } },
    ]);
    await collector.post([error(1), error(2, BAD), error(3)]);
    await expect.poll(() => mailed(server)).toEqual(['record 1', 'record 3']);
    let sequence = 4;
    const oldestKept = async () => {
      await collector.post([record(sequence++)]);
      return stored(collector.dir)[0].id;
    };
    await expect.poll(oldestKept).not.toMatch(/^w:[0-3]$/);
  });

  test('an error that the server keeps putting off waits, and later ones are mailed', async () => {
    const server = await startSmtp({ refuse: ({ text }) => text.includes('bad') && 451 });
    const collector = await mountCollector({ destinations: [mailTo(server)] });
    await collector.post([error(0, BAD), ...Array.from({ length: 9 }, (_, n) => error(n + 1))]);
    await expect.poll(() => mailed(server)).toHaveLength(9);
    expect((await healthOf(collector)).reasons.mail).toMatch(/451/);
    expect(await skippedBy(collector, 'mail')).toBe(0);
  });

  test('while the server refuses every mail, errors wait', async () => {
    let isBroken = true;
    const server = await startSmtp({ refuse: () => isBroken && 554 });
    const collector = await mountCollector({ destinations: [mailTo(server)] });
    await collector.post([0, 1].map((n) => error(n, { app: { name: 'shop', version: '1.2.0' } })));
    await expect.poll(async () => (await healthOf(collector)).reasons?.mail).toMatch(/554/);
    isBroken = false;
    await expect.poll(() => mailed(server).sort()).toEqual(['record 0', 'record 1']);
    expect(server.mails[0].text).toMatch(/^Session s1, shop 1\.2\.0\n/);
    expect(await skippedBy(collector, 'mail')).toBe(0);
  });

  test('a refused recipient is reported, and the others get their mail once', async () => {
    const onRcptTo = ({ address }, _, done) =>
      done(address.startsWith('gone') ? new Error('no such user') : null);
    const server = await startSmtp({ onRcptTo });
    const collector = await mountCollector({
      destinations: [mailTo(server, 'team@example.org, gone@example.org')],
    });
    await collector.post([error(0)]);
    await expect
      .poll(() => collector.reports)
      .toEqual([expect.stringMatching(/gone@example.org.*no such user/)]);
    expect((await healthOf(collector)).reasons.mail).toMatch(/gone@example.org/);
    expect(server.mails).toMatchObject([{ to: ['team@example.org'] }]);
  });
});

test.each([
  [undefined, /^\d+ <14>1 [^\n]*one#012two\d+ <14>1 [^\n]*record 1$/],
  ['newline', /^<14>1 [^\n]*one#012two\n<14>1 [^\n]*record 1\n$/],
])('syslog with the framing %s', async (framing, expected) => {
  let received = '';
  const server = createServer(async (socket) => (received += await text(socket)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const syslog = syslogDestination({ url: `tcp://127.0.0.1:${server.address().port}`, framing });
  const { post } = await mountCollector({ dir: undefined, destinations: [syslog] });
  await post([record(0, { message: 'one\ntwo' }), record(1)]);
  await expect.poll(() => received).toMatch(expected);
});
