// No container engine or systemd runs here, so each file's steps are followed in a folder of the project.
import { cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inProject, installed, run, startServer, writeInProject } from './support/project.mjs';

const read = (name) => readFileSync(installed('logspool/deploy', name), 'utf8');
const LINE = JSON.stringify({ id: 'w:0', time: new Date(), level: 'INFO', message: 'hello' });

async function expectToCollect({ url, child, exited }, dir, whileUp) {
  expect((await fetch(`${url}/logs`, { method: 'POST', body: LINE })).status).toBe(200);
  await whileUp?.();
  child.kill('SIGTERM');
  expect([await exited, existsSync(`${dir}/.logspool/format.json`)]).toEqual([0, true]);
}

test("the Dockerfile's steps make a collector that is healthy and stops cleanly", async () => {
  const root = inProject('image');
  const rooted = (text) => text.replace(/(?<=^|[ "])\/(opt|data)\b/g, `${root}/$1`);
  const lines = rooted(read('Dockerfile')).replaceAll('\\\n', '').split('\n');
  const image = {};
  for (const [, name, rest] of lines.map((line) => /^([A-Z]+) (.*)/.exec(line)).filter(Boolean)) {
    image[name] = rest;
    if (name === 'WORKDIR') mkdirSync(rest, { recursive: true });
    if (name === 'RUN')
      await run(image.WORKDIR, 'sh', '-ec', rest.replace('chown node', 'test -d'));
    if (name !== 'COPY') continue;
    const [source, target] = rest.split(' ');
    const path = `${image.WORKDIR}/${target.endsWith('/') ? source : target}`;
    cpSync(installed('logspool', source), path, { recursive: true });
  }
  const command = [...JSON.parse(image.ENTRYPOINT), ...JSON.parse(image.CMD)];
  const server = await startServer(image.WORKDIR, ...command, '--host', '127.0.0.1', '--port', '0');
  const check = JSON.parse(
    image.HEALTHCHECK.replace('CMD', '').replace('http://127.0.0.1:4580', server.url),
  );
  await expectToCollect(server, `${image.VOLUME}/logs`, () => run('.', ...check));
  for (const client of ['pg', 'amqplib', 'nodemailer']) {
    expect(existsSync(`${root}/opt/logspool/node_modules/${client}`), client).toBe(true);
  }
});

test('the systemd unit is valid, and its command collects and stops cleanly', async (context) => {
  const dir = inProject('unit/state');
  const unit = read('logspool.service')
    .replaceAll('/opt/logspool', inProject())
    .replace('/var/lib/logspool', dir);
  writeInProject('unit/logspool.service', unit);
  const command = /^ExecStart=(.*)/m.exec(unit)[1].replace('$LOGSPOOL_FLAGS', '--port 0');
  await expectToCollect(await startServer('unit', ...command.split(' ')), dir);
  context.skip(!existsSync('/usr/bin/systemd-analyze'), 'systemd-analyze is not installed');
  expect(await run('unit', 'systemd-analyze', 'verify', './logspool.service')).not.toContain(
    'logspool.service',
  );
});
