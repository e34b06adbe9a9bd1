import { expect, test } from 'vitest';
import { record, startCollect, tempFolder } from '../support/collector.mjs';
import { startSmtp } from '../support/smtp.mjs';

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
  const start = () =>
    startCollect([...flags, '--mail-from', 'logs@example.org', '--mail-to', 'team@example.org']);
  let collect = await start();
  const fail = (number) => collect.post([record(number), record(number + 1, { level: 'ERROR' })]);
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
