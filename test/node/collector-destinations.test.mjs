import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as collector from '../../dist/collector/index.js';
import { patternLayout } from '../../dist/index.js';
import {
  asSent,
  freePort,
  HOSTILE,
  ids,
  mountCollector,
  record,
  records,
  serve,
  stored,
  tempFolder,
} from '../support/collector.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { startSmtp } from '../support/smtp.mjs';

const { fileDestination, mailDestination, RefusedRecordError, tcpStreamDestination } = collector;
const layout = patternLayout('%m%n');

/** A destination that keeps what it gets in `got`, and fails while `isDown` is set. */
function listDestination(name, fields) {
  return {
    name,
    got: [],
    async write(deliveries) {
      if (this.isDown) throw new Error('no answer');
      if (deliveries.some(({ record }) => record.message === 'poison'))
        throw new RefusedRecordError('never');
      this.got.push(...deliveries.map(({ record }) => asSent(record)));
    },
    ...fields,
  };
}

describe('following the files', () => {
  test('one that is down or hangs blocks nobody, keeps its files from pruning, and catches up', async () => {
    let release;
    const stall = new Promise((resolve) => (release = resolve));
    const [well, down] = [listDestination('well'), listDestination('down', { isDown: true })];
    const options = { maxFileSize: '1KB', maxBackups: 1, destinations: [well, down] };
    const first = await mountCollector({
      ...options,
      destinations: [well, down, { name: 'hangs', write: () => stall }],
    });
    await first.post(records(0, 50));
    await expect.poll(() => well.got).toEqual(records(0, 50));
    await expect
      .poll(async () => (await (await first.get('/health')).json()).destinations.down)
      .toBe('down');
    expect(await first.metric('logspool_destination_backlog_bytes{destination="down"}')).toBe(
      await first.metric('logspool_stored_bytes'),
    );
    release();
    await first.close();
    expect(first.reports).toEqual(['destination down is down: no answer']);

    down.isDown = false;
    const late = listDestination('late');
    const second = await mountCollector({
      ...options,
      dir: first.dir,
      destinations: [well, down, late],
    });
    await expect
      .poll(() => second.metric('logspool_destination_backlog_bytes{destination="down"}'))
      .toBe(0);
    await second.post(records(50, 70));
    await second.close();
    expect([well.got, down.got, late.got]).toEqual([
      records(0, 70),
      records(0, 70),
      records(50, 70),
    ]);
    expect(ids(stored(first.dir))).not.toContain('w:0');
  });

  test('a record that is refused, or that breaks a filter, is skipped alone and counted', async () => {
    const list = listDestination('list', { filters: [({ data }) => data?.a.b] });
    const { post, metric } = await mountCollector({ destinations: [list] });
    await post([
      ...records(0, 20),
      record(90, { message: 'poison' }),
      record(91, { data: {} }),
      ...records(20, 40),
    ]);
    await expect.poll(() => list.got).toEqual(records(0, 40));
    expect(await metric('logspool_destination_skipped_records_total{destination="list"}')).toBe(2);
  });
});

test('with no folder, a batch gets 503 until every destination has it, and none gets it twice', async () => {
  const [well, down] = [listDestination('well'), listDestination('down', { isDown: true })];
  const { post } = await mountCollector({ dir: undefined, destinations: [well, down] });
  expect((await post(records(0, 3))).status).toBe(503);
  expect(well.got).toEqual(records(0, 3));
  down.isDown = false;
  expect((await post([...records(0, 5), record(4)])).body).toMatchObject({
    accepted: 5,
    repeated: 1,
  });
  expect([well.got, down.got]).toEqual([records(0, 5), records(0, 5)]);
});

test("a page from something that isn't ClickHouse is no acknowledgement", async () => {
  const url = await serve((_, response) => response.end('<html>Sign in</html>'));
  const { post } = await mountCollector({
    dir: undefined,
    destinations: [collector.clickHouseDestination({ url })],
  });
  expect((await post([record(1)])).status).toBe(503);
});

describe('file', () => {
  const contents = (folder) =>
    Object.fromEntries(
      readdirSync(folder)
        .filter((name) => !name.startsWith('.'))
        .map((name) => [
          name,
          String(
            (name.endsWith('.gz') ? gunzipSync : Buffer.from)(readFileSync(join(folder, name))),
          ),
        ]),
    );

  test("rolls under log4j's names across a restart, and overwrites nobody's file", async () => {
    const [dir, folder] = [tempFolder(), tempFolder()];
    writeFileSync(join(folder, 'app.log.2'), 'mine');
    for (const start of [0, 5]) {
      const file = fileDestination({
        file: join(folder, 'app.log'),
        maxFileSize: 18,
        maxBackups: 2,
        layout,
        threshold: 'info',
      });
      const { post, close } = await mountCollector({ dir, destinations: [file] });
      await post([...records(start, start + 5), record(99, { level: 'DEBUG' })]);
      await close();
    }
    expect(Object.entries(contents(folder))).toEqual([
      ['app.log', 'record 8\nrecord 9\n'],
      ['app.log.1', 'record 6\nrecord 7\n'],
      ['app.log.2', 'record 4\nrecord 5\n'],
      [expect.stringMatching(/^app\.log\.2\.before-/), 'mine'],
    ]);
  });

  test('a roll that fails halfway is finished later, with every archive in its place', async () => {
    const folder = tempFolder();
    const file = fileDestination({
      file: join(folder, 'app.log'),
      fileNamePattern: join(folder, 'app.%i.gz'),
      maxFileSize: 1,
      layout,
    });
    const { post } = await mountCollector({ dir: undefined, destinations: [file] });
    await post(records(0, 3));
    mkdirSync(join(folder, 'app.1.gz.new'));
    expect((await post([record(3)])).status).toBe(503);
    rmSync(join(folder, 'app.1.gz.new'), { recursive: true });
    await post([record(3)]);
    expect(contents(folder)).toEqual({
      'app.log': 'record 3\n',
      'app.1.gz': 'record 2\n',
      'app.2.gz': 'record 1\n',
      'app.3.gz': 'record 0\n',
    });
  });
});

test("mail has an error after its own session's records, is throttled, and keeps text out of headers", async () => {
  const { url, mails } = await startSmtp();
  const mail = mailDestination({
    url,
    from: 'logs@example.org',
    to: 'team@example.org',
    context: 2,
    layout,
  });
  const { post, close, metric } = await mountCollector({ destinations: [mail] });
  await post([
    ...records(0, 3),
    record(3, { session: 'other' }),
    record(4, { level: 'ERROR', message: HOSTILE }),
  ]);
  await expect.poll(() => mails).toHaveLength(1);
  expect(mails[0].text).toBe(`Session s1\n\nrecord 1\nrecord 2\n${HOSTILE.replace('\r', '')}\n`);
  expect([mails[0].to, mails[0].headers.bcc]).toEqual([['team@example.org'], undefined]);

  await post(
    records(5, 30, { level: 'FATAL' }).map((one) => ({ ...one, data: { fingerprint: one.id } })),
  );
  await expect
    .poll(() => metric('logspool_destination_records_total{destination="mail"}'))
    .toBe(30);
  expect(mails).toHaveLength(1);
  await close();
  expect(mails[1].headers.subject).toBe('[logspool] FATAL shop.cart: record 5 (and 24 more)');
  expect(mails[1].text).toMatch(/record 24\n+5 more are not shown/);
});

test('the TCP stream gives new records to whoever sent the token, and no terminal codes', async () => {
  const port = await freePort();
  const { post } = await mountCollector({
    destinations: [tcpStreamDestination({ port, token: 'secret' })],
  });
  const client = (greeting) => {
    const socket = Object.assign(connect(port, '127.0.0.1').setEncoding('utf8'), { text: '' });
    onTestFinished(() => socket.destroy());
    socket.on('data', (text) => (socket.text += text)).write(greeting);
    return socket;
  };
  const [reader, silent, wrong] = [client('secret\r\n'), client(''), client('guess\n')];
  await once(wrong, 'close');
  const sent = [record(1, { message: `${HOSTILE}\x9b2J` })];
  await post(sent);
  await expect.poll(() => fromNdjson(reader.text).map(asSent)).toEqual(sent);
  expect([reader.text.includes('\x9b'), silent.text, wrong.text]).toEqual([false, '', '']);
});

test.each([
  ['tcpStream', { port: 1, host: '0.0.0.0' }, /tcp.token must be set/],
  ['postgres', { url: 'mysql://user:secret@host' }, /postgres.url must be .*got "mysql:"$/],
  ['postgres', { url: 'postgres://host', table: 'a; b' }, /postgres.table must be/],
  ['clickHouse', { url: 'user:secret@host' }, /clickhouse.url must be .*got "user:"$/],
  ['syslog', { url: 'udp://host', facility: 'local9' }, /syslog.facility must be one of/],
  ['mail', { url: 'smtp://host', from: 'a@example.org' }, /mail.to must be/],
  ['amqp', { url: 'amqp://host', treshold: 'warn' }, /one of .*threshold.*got "treshold"/],
])('%s refuses %j', (kind, options, message) => {
  expect(() => collector[`${kind}Destination`](options)).toThrow(message);
});
