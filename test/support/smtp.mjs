import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';
import { freePort } from './collector.mjs';

function decode(body, encoding) {
  if (encoding === 'base64') return Buffer.from(body, 'base64').toString();
  if (encoding !== 'quoted-printable') return body;
  return decodeURIComponent(
    body.replaceAll('=\r\n', '').replaceAll('%', '%25').replaceAll('=', '%'),
  );
}

function parse(raw) {
  const end = raw.indexOf('\r\n\r\n');
  const fields = raw
    .slice(0, end)
    .split(/\r\n(?![ \t])/)
    .map((line) => /^(.*?): *(.*)$/s.exec(line));
  const headers = Object.fromEntries(
    fields.map(([, name, value]) => [name.toLowerCase(), value.replaceAll('\r\n', '')]),
  );
  return {
    headers,
    text: decode(raw.slice(end + 4), headers['content-transfer-encoding']).replaceAll('\r\n', '\n'),
  };
}

/**
 * A mail server on loopback that can be stopped and started. `mails` holds `{ to, headers, text }`.
 * `refuse(mail)` may give a reply code. The other options are smtp-server's.
 */
export async function startSmtp({ refuse, ...options } = {}) {
  const port = await freePort();
  const mails = [];
  let server;
  async function start() {
    server = new SMTPServer({
      disabledCommands: ['STARTTLS', 'AUTH'],
      disableReverseLookup: true,
      closeTimeout: 100,
      ...options,
      async onData(stream, { envelope }, done) {
        const to = envelope.rcptTo.map(({ address }) => address);
        const mail = { to, ...parse(await text(stream)) };
        const responseCode = refuse?.(mail);
        if (!responseCode) mails.push(mail);
        done(responseCode && Object.assign(new Error('not this mail'), { responseCode }));
      },
    });
    server.on('error', () => {});
    await once(server.listen(port, '127.0.0.1'), 'listening');
  }
  const stop = () => new Promise((resolve) => server.close(resolve));
  onTestFinished(stop);
  await start();
  return { url: `smtp://127.0.0.1:${port}`, port, mails, start, stop };
}
