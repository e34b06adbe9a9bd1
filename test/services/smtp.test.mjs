import { expect, test } from 'vitest';
import { selfSignedCertificate } from '../support/certificate.mjs';
import { record, startCollect, tempFolder } from '../support/collector.mjs';
import { startSmtp } from '../support/smtp.mjs';

const ADDRESSES = ['--mail-from', 'logs@example.org', '--mail-to', 'team@example.org'];

test('every error is mailed after outages of the server and the collector', async () => {
  const server = await startSmtp();
  const flags = [
    '--dir',
    tempFolder(),
    '--mail',
    server.url,
    '--mail-interval',
    '0',
    '--mail-pattern',
    '%m%n',
  ];
  const start = () => startCollect([...flags, ...ADDRESSES]);
  let collect = await start();
  const fail = (number) =>
    collect.post([
      record(number),
      record(number + 1, { level: 'ERROR', data: { fingerprint: `kind ${number}` } }),
    ]);
  const mailed = () => [...new Set(server.mails.flatMap(({ text }) => text.match(/record \d+/g)))];

  await fail(0);
  await expect.poll(mailed).toHaveLength(2);
  for (const number of [2, 4]) {
    await server.stop();
    await fail(number);
    await expect.poll(() => collect.metric('logspool_destination_up{destination="mail"}')).toBe(0);
    if (number === 4) await collect.stop('SIGKILL');
    await server.start();
    if (number === 4) collect = await start();
    await expect.poll(mailed).toHaveLength(number + 2);
  }
  expect(mailed()).toEqual([0, 1, 2, 3, 4, 5].map((number) => `record ${number}`));
});

test.each(['smtp', 'smtps'])(
  '%s logs in over TLS, and only to a trusted server',
  async (scheme) => {
    const password = 'hunter2 @:/%#?é';
    const { path, key, cert } = selfSignedCertificate();
    const logins = [];
    const server = await startSmtp({
      ...{ key, cert, secure: scheme === 'smtps', disabledCommands: [] },
      onAuth({ username, password }, { secure }, done) {
        logins.push({ username, password, secure });
        done(null, { user: username });
      },
    });
    const url = `${scheme}://logs%40example.org:${encodeURIComponent(password)}@127.0.0.1:${server.port}`;
    const flags = ['--dir', tempFolder(), '--mail', url, ...ADDRESSES];

    const wary = await startCollect(flags);
    await wary.post([record(0, { level: 'ERROR' })]);
    await expect.poll(() => wary.stderr).toMatch('self-signed certificate');
    await wary.stop();
    expect(wary.stdout + wary.stderr).not.toMatch('hunter2');
    expect(logins).toEqual([]);

    await startCollect(flags, { env: { ...process.env, NODE_EXTRA_CA_CERTS: path } });
    await expect
      .poll(() => server.mails)
      .toMatchObject([{ text: expect.stringMatching('record 0') }]);
    expect(logins).toEqual([{ username: 'logs@example.org', password, secure: true }]);
  },
);

test('with requireTLS, nothing goes to a server that has no TLS', async () => {
  const server = await startSmtp();
  const url = `${server.url}?requireTLS=true`;
  const collect = await startCollect(['--dir', tempFolder(), '--mail', url, ...ADDRESSES]);
  await collect.post([record(0, { level: 'ERROR' })]);
  await expect.poll(() => collect.stderr).toMatch('STARTTLS');
  expect(server.mails).toEqual([]);
});
