import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { destinationsFromLog4j } from '../../dist/collector/index.js';
import { httpInterface } from '../services/servers/chdb.mjs';
import { appenderProperties, mountAppender, withPattern } from '../support/collector-log4j.mjs';
import {
  freePort,
  mountCollector,
  record,
  records,
  serve,
  startCollect,
  tempFolder,
} from '../support/collector.mjs';
import { startSmtp } from '../support/smtp.mjs';

const appender = (name, className, options) =>
  appenderProperties(name, className, { ...withPattern('%p %c%n'), ...options });

async function startSyslog() {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => socket.close());
  return {
    host: `127.0.0.1:${socket.address().port}`,
    firstMessage: once(socket, 'message').then(([datagram]) => String(datagram)),
  };
}

test('levels, additivity and thresholds route records, and paths mean what they do to log4j', async () => {
  const folder = tempFolder();
  const cwd = tempFolder();
  writeFileSync(
    join(cwd, 'log4j.properties'),
    `log4j.rootLogger=INFO, all, errors, odd
    log4j.logger.shop=DEBUG
    log4j.logger.shop.audit=, audit
    log4j.additivity.shop.audit=false
    log4j.appender.odd=com.example.Appender
    ${appender('all', 'RollingFileAppender', { File: '${LOGS}/all.log', MaxFileSize: 20 })}
    ${appender('errors', 'DailyRollingFileAppender', { File: 'sub/errors.log', Threshold: 'ERROR' })}
    ${appender('audit', 'FileAppender', { File: `../${folder.split(/[/\\]/).at(-1)}/audit.log` })}`,
  );
  const collect = await startCollect(['--config', 'log4j.properties'], {
    cwd,
    env: { LOGS: folder },
  });
  const sent = [
    'DEBUG shop.cart',
    'DEBUG shopping',
    'ERROR other',
    'ERROR shop.audit.pay',
    'TRACE shop.audit',
    'INFO shop',
  ];
  await collect.post(
    sent.map((text) => text.split(' ')).map(([level, logger], at) => record(at, { level, logger })),
  );
  await collect.stop();
  const read = (...path) => readFileSync(join(...path), 'utf8');
  expect(read(folder, 'all.log.1')).toBe('DEBUG shop.cart\nERROR other\n');
  expect(read(folder, 'all.log')).toBe('INFO shop\n');
  expect(read(cwd, 'sub/errors.log')).toBe('ERROR other\n');
  expect(read(folder, 'audit.log')).toBe('ERROR shop.audit.pay\n');
  expect(collect.stderr).toMatch(
    /^logspool: log4j.properties:5: "com.example.Appender" is skipped.*\n$/,
  );
});

test("XML: an AsyncAppender's filter, a rolling policy, mail and syslog", async () => {
  const [folder, smtp, syslog] = [tempFolder(), await startSmtp(), await startSyslog()];
  const params = (values) =>
    Object.entries(values)
      .map(([name, value]) => `<param name="${name}" value="${value}"/>`)
      .join('');
  const layout = '<layout class="org.apache.log4j.SimpleLayout"/>';
  const { destinations, warnings } =
    destinationsFromLog4j(`<log4j:configuration xmlns:log4j="http://jakarta.apache.org/log4j/">
    <appender name="file" class="org.apache.log4j.rolling.RollingFileAppender">${layout}
      <rollingPolicy class="org.apache.log4j.rolling.FixedWindowRollingPolicy">
        ${params({ ActiveFileName: `${folder}/a.log`, FileNamePattern: `${folder}/a.%i.log.gz` })}</rollingPolicy>
      <triggeringPolicy class="org.apache.log4j.rolling.SizeBasedTriggeringPolicy">${params({ MaxFileSize: 1 })}</triggeringPolicy>
    </appender>
    <appender name="mail" class="org.apache.log4j.net.SMTPAppender">${layout}
      ${params({ SMTPHost: '127.0.0.1', SMTPPort: smtp.port, From: 'a@example.org', To: 'b@example.org', BufferSize: 2 })}</appender>
    <appender name="syslog" class="org.apache.log4j.net.SyslogAppender">${layout}
      ${params({ SyslogHost: syslog.host, Facility: 'LOCAL0' })}</appender>
    <appender name="async" class="org.apache.log4j.AsyncAppender">
      <filter class="org.apache.log4j.varia.LevelRangeFilter">${params({ LevelMin: 'ERROR' })}</filter>
      <appender-ref ref="syslog"/></appender>
    <root><appender-ref ref="file"/><appender-ref ref="mail"/><appender-ref ref="async"/></root>
  </log4j:configuration>`);
  expect(warnings).toEqual([]);
  const { post, close } = await mountCollector({ destinations });
  await post([...records(0, 2), record(2, { level: 'ERROR' })]);
  expect(await syslog.firstMessage).toMatch(/^<131>1 .*ERROR - record 2$/);
  await expect
    .poll(() => smtp.mails[0]?.text)
    .toBe('Session s1\n\nINFO - record 1\nERROR - record 2\n');
  await close();
  expect(readdirSync(folder).sort()).toEqual([
    '.a.log.logspool',
    'a.1.log.gz',
    'a.2.log.gz',
    'a.log',
  ]);
});

test('a database or broker that the collector has no client for is skipped, and its password not shown', () => {
  const { destinations, warnings } = destinationsFromLog4j(
    `log4j.rootLogger=INFO, db, jms\n${appender('db', 'jdbc.JDBCAppender', { URL: 'jdbc:mysql://a:secret@host/db' })}${appender('jms', 'net.JMSAppender', { ProviderURL: 'tcp://host' })}`,
  );
  expect(destinations).toEqual([]);
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/postgresql:.*got "mysql:"$/),
    expect.stringMatching(/ProviderURL must be .*amqp:/),
  ]);
});

test('a logger named root is the root, as it is in a page', async () => {
  const file = join(tempFolder(), 'a.log');
  const { destinations } = destinationsFromLog4j(
    `log4j.logger.root=WARN, a\n${appender('a', 'FileAppender', { File: file })}`,
  );
  const { post } = await mountCollector({ dir: undefined, destinations });
  await post([record(1), record(2, { level: 'WARN' })]);
  expect(readFileSync(file, 'utf8')).toBe('WARN shop.cart\n');
});

test.each([
  ['TelnetAppender', withPattern('%p %m%n'), /^INFO record 1\n$/],
  ['SocketHubAppender', { LocationInfo: true }, /^\{"id":"w:1",.*"record 1".*\}\n$/],
])('%s is a TCP stream', async (className, options, expected) => {
  const port = await freePort();
  const { post } = await mountAppender(`net.${className}`, {
    Port: port,
    Token: 'secret',
    ...options,
  });
  const [reader, stranger] = [connect(port, '127.0.0.1'), connect(port, '127.0.0.1')];
  onTestFinished(() => reader.destroy());
  await new Promise((resolve) => reader.write('secret\n', resolve));
  await once(stranger.resume().end('guess\n'), 'close');
  await post([record(0, { level: 'DEBUG' }), record(1)]);
  expect(String((await once(reader, 'data'))[0])).toMatch(expected);
});

test('NTEventLogAppender is syslog, with its Source as the name of the app', async () => {
  const syslog = await startSyslog();
  const { post } = await mountAppender('nt.NTEventLogAppender', {
    SyslogHost: syslog.host,
    Source: 'shop',
    ...withPattern('%c: %m%n'),
  });
  await post([record(1, { level: 'WARN' })]);
  expect(await syslog.firstMessage).toMatch(/^<12>1 \S+ \S+ shop - - .*shop.cart: record 1$/);
});

test('ClickHouseAppender inserts into its Table, with the login of its URL', async () => {
  const requests = [];
  const url = await serve((request, response) => {
    const listener = httpInterface((text) => {
      const row = text.split('\n').find((line) => line.includes('INFO record 1'));
      if (row)
        requests.push({
          login: request.headers.authorization,
          statement: text,
          row: JSON.parse(row),
        });
      return '';
    });
    return listener(request, response);
  });
  const { post } = await mountAppender('logspool.ClickHouseAppender', {
    URL: url.replace('//', '//ann:word@'),
    Table: 'shop.logs',
    ...withPattern('%p %m%n'),
  });
  expect((await post([record(1)])).status).toBe(200);
  expect(requests).toMatchObject([
    {
      login: `Basic ${btoa('ann:word')}`,
      statement: expect.stringMatching(/^INSERT INTO shop\.logs\b/),
      row: { id: 'w:1', message: 'INFO record 1' },
    },
  ]);
});
