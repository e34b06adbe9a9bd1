import { expect, test } from 'vitest';
import { syslogDestination } from '../../dist/collector/index.js';
import { selfSignedCertificate } from '../support/certificate.mjs';
import {
  healthOf,
  ids,
  mountCollector,
  record,
  records,
  startCollect,
  tempFolder,
} from '../support/collector.mjs';
import { AWKWARD, caughtUp, sendThroughOutages, sortedIds } from './outage.mjs';
import { startRsyslog } from './servers/rsyslog.mjs';

test.each(['tcp', 'udp'])(
  'rsyslog gets every record over %s, one message each',
  async (protocol) => {
    const server = await startRsyslog();
    const received = () => [...new Set(sortedIds(server.read()))];
    const holds = (sent) => expect.poll(received).toEqual(sortedIds(sent));
    const flags = [
      `${protocol}://${server.address}`,
      '--syslog-facility',
      'local3',
      '--syslog-app-name',
      'my shop',
    ];
    // Syslog has no way to say that a message it has read is written, so it is given the time.
    const { collect, sent } = await sendThroughOutages('syslog', flags, server, holds);
    const odd = record(9000, {
      logger: 'a"] [b\\',
      time: '0001-01-01T00:00:00Z',
      message: '😀'.repeat(50_000),
    });
    await collect.post([odd]);
    await caughtUp(collect, 'syslog');
    await holds([...sent, odd]);

    const byId = (id) => server.read().find((message) => message.id === id);
    expect(byId(AWKWARD.id)).toMatchObject({
      'protocol-version': '1',
      syslogfacility: '19',
      syslogseverity: '3',
      'app-name': 'my_shop',
      timereported: AWKWARD.time,
      session: 's1',
      logger: 'shop.cart',
      msg: expect.stringMatching(
        /DROP TABLE.*#015#012Bcc.*#033\[2J %m \$1 é😀#000.*TypeError: no card#012#011at pay/,
      ),
    });
    expect(byId(odd.id)).toMatchObject({
      logger: odd.logger,
      msg: expect.stringMatching(/^\ufeff(😀)+\[cut\]$/u),
    });
  },
);

test('with newline framing, a message with line breaks stays one, and names its release', async () => {
  const server = await startRsyslog();
  const syslog = syslogDestination({ url: `tcp://${server.address}`, framing: 'newline' });
  const { post } = await mountCollector({ destinations: [syslog] });
  await post([AWKWARD, record(1, { app: { name: 'shop', version: '1.2.0' } })]);
  await expect
    .poll(server.read)
    .toMatchObject([{ id: 'w:0' }, { id: 'w:1', app: 'shop', version: '1.2.0' }]);
});

test('over TLS, records wait until each side trusts the other', async () => {
  const certificate = selfSignedCertificate();
  const server = await startRsyslog({ certificate });
  const flags = ['--dir', tempFolder(), '--syslog', `tls://${server.address}`];
  const trust = ['--syslog-ca', certificate.path];
  const identity = ['--syslog-cert', certificate.path, '--syslog-key', certificate.keyPath];
  for (const [more, reason] of [
    [[], /self-signed/],
    [trust, /certificate required|hung up|ECONNRESET/],
  ]) {
    const collect = await startCollect([...flags, ...more]);
    await collect.post(records(0, 300));
    await expect.poll(async () => (await healthOf(collect)).reasons?.syslog).toMatch(reason);
    await collect.stop();
  }
  const collect = await startCollect([...flags, ...trust, ...identity]);
  await caughtUp(collect, 'syslog');
  await expect.poll(() => ids(server.read())).toEqual(ids(records(0, 300)));
});
