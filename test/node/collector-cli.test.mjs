import { cpSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import {
  CLI,
  HOSTILE,
  mountCollector,
  record,
  records,
  runCli,
  startCollect,
  tempFolder,
} from '../support/collector.mjs';
import { fromNdjson } from '../support/ndjson.mjs';

async function finished(args, options) {
  const run = runCli(args, { cwd: tempFolder(), ...options });
  return { code: await run.exited, stdout: run.stdout, stderr: run.stderr };
}

test("tail and order find a folder's collector, and tail catches up after an outage", async () => {
  const cwd = tempFolder();
  const first = await startCollect([], { cwd });
  const tail = runCli(['tail', '--json', '--level', 'warn'], { cwd });
  const connections = () => tail.stderr.match(/following/g)?.length;
  const sent = records(1, 1201, { level: 'ERROR', message: HOSTILE });
  await expect.poll(connections).toBe(1);
  await first.post([record(0), sent[0]]);
  const ordered = await finished(['order', '--session', 's1', '--level', 'debug'], { cwd });
  expect(ordered.stdout).toMatch(/^session s1: root at DEBUG until/);
  await first.stop();

  // It takes these where tail doesn't look.
  const elsewhere = await startCollect([], { cwd });
  expect((await elsewhere.post(sent.slice(1))).body.orders).toMatchObject([{ level: 'DEBUG' }]);
  await elsewhere.stop();
  const second = await startCollect(['--port', new URL(first.url).port], { cwd });
  await expect.poll(() => fromNdjson(tail.stdout)).toHaveLength(sent.length);
  expect(fromNdjson(tail.stdout)).toMatchObject(sent);
  expect((await finished(['order', /http:\S+#token=\S+/.exec(second.stdout)[0]])).stdout).toBe(
    ordered.stdout,
  );
  expect(statSync(join(cwd, 'logs/.logspool/access.json')).mode & 0o077).toBe(0);

  const refused = await finished(['tail', second.url]);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/401.*--token/) });
});

test('a token that was given is neither printed nor stored', async () => {
  const dir = tempFolder();
  const { stdout } = await startCollect(['--dir', dir], { env: { LOGSPOOL_READ_TOKEN: 'hush' } });
  expect(stdout + readFileSync(join(dir, '.logspool/access.json'))).not.toContain('hush');
});

test("flags set a destination's threshold, filters and layout", async () => {
  const flags = [
    '--console-threshold',
    'warn',
    '--console-logger',
    'shop',
    '--console-exclude',
    'noise',
  ];
  const collect = await startCollect([
    '--no-dir',
    '--console',
    '--console-pattern',
    '> %m%n',
    ...flags,
  ]);
  const warning = (number, fields) => record(number, { level: 'WARN', ...fields });
  await collect.post([
    record(0),
    warning(1, { logger: 'shopping' }),
    warning(2, { message: 'a noise' }),
    warning(3),
  ]);
  await collect.stop();
  expect(collect.stdout.match(/^> .*/gm)).toEqual(['> record 3']);
});

test.each([
  ['collect --port http', '--port must be a number from 0 to 65535'],
  ['collect --max-file-size ten', '--max-file-size must be'],
  ['collect --origin shop.example', '--origin must be like https://'],
  ['collect --prot 1', "Unknown option '--prot'"],
  ['collect --no-dir', '--no-dir needs a destination'],
  ['collect --mail-to a@example.org', '--mail-to needs --mail'],
  ['collect --file a --file-threshold loud', '--file-threshold must be one of'],
  ['collect --config missing.xml', 'missing.xml: ENOENT'],
  ['collect --alert-webhook chat.example', '--alert-webhook must be a URL'],
  ['collect --alert-mail smtp://127.0.0.1:1', '--alert-mail-from must be a mail address'],
  ['resolve', 'give the id of a kind of error'],
  ['order --level debug', 'give --session'],
  ['colect', 'there is no command colect'],
])('logspool %s says what is wrong in one line', async (command, problem) => {
  const { code, stderr } = await finished(command.replace(/^collect /, '$&--port 0 ').split(' '));
  expect([code, stderr.trim().split('\n')]).toEqual([1, [expect.stringContaining(problem)]]);
});

test('a port that is in use is named', async () => {
  const { port } = new URL((await mountCollector()).url);
  expect((await finished(['collect', '--port', port])).stderr).toContain(`port ${port} is in use`);
});

test('a missing client gives the command that installs it', async () => {
  const folder = tempFolder();
  cpSync(dirname(CLI), join(folder, 'dist'), { recursive: true });
  cpSync(join(CLI, '../../package.json'), join(folder, 'package.json'));
  const cli = join(folder, 'dist/cli.js');
  for (const [name, flags] of Object.entries({
    pg: '--postgres postgres://127.0.0.1:1',
    amqplib: '--amqp amqp://127.0.0.1:1',
    nodemailer: '--mail smtp://127.0.0.1:1 --mail-from a@example.org --mail-to b@example.org',
  })) {
    const { code, stderr } = await finished(['collect', '--port', '0', ...flags.split(' ')], {
      cli,
    });
    expect([code, stderr]).toEqual([1, expect.stringMatching(`npm install ${name}\n$`)]);
  }
});
