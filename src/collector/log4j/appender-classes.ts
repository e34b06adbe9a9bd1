import { layoutOf } from '../../log4j/build-layout.js';
import { MAIL_BUFFER_SIZE } from '../../log4j/server-classes.js';
import type { Settings } from '../../log4j/settings.js';
import type { Destination } from '../delivery/destination.js';
import { amqpDestination } from '../destinations/amqp/amqp.js';
import { clickHouseDestination } from '../clickhouse/destination.js';
import { consoleDestination } from '../destinations/console.js';
import { mailDestination } from '../destinations/mail/mail.js';
import { postgresDestination } from '../destinations/postgres/postgres.js';
import { toUrl } from '../destinations/server-options.js';
import { syslogDestination, type SyslogOptions } from '../destinations/syslog/syslog.js';
import { tcpStreamDestination } from '../destinations/tcp-stream.js';

/** Makes a destination without its name, threshold and filters. */
export type DestinationClass = (settings: Settings) => Destination;

/** log4j's own defaults. */
const TELNET_PORT = 23;
const SOCKET_HUB_PORT = 4560;

function withLogin(url: URL, user: string | undefined, password: string | undefined): string {
  if (user) url.username = encodeURIComponent(user);
  if (password) url.password = encodeURIComponent(password);
  return url.href;
}

const jdbc: DestinationClass = (settings) => {
  settings.accept('Driver', 'BufferSize', 'LocationInfo');
  const address = toUrl(
    'URL',
    settings.word('URL')?.replace(/^jdbc:/i, ''),
    'postgresql',
    'postgres',
  );
  const url = withLogin(address, settings.word('User'), settings.text('Password'));
  const table = settings.word('Table');
  if (table) return postgresDestination({ url, table, layout: layoutOf(settings) });
  // To log4j, the statement is the layout's pattern, and `Sql` is a short way to set it.
  const pattern = settings.children('layout').at(-1)?.params.get('conversionpattern')?.value;
  return postgresDestination({ url, sql: settings.word('Sql') ?? pattern });
};

const smtp: DestinationClass = (settings) => {
  settings.accept('LocationInfo', 'SMTPDebug', 'SendOnClose');
  const scheme = settings.word('SMTPProtocol')?.toLowerCase() ?? 'smtp';
  const port = settings.integer('SMTPPort') ?? (scheme === 'smtps' ? 465 : 25);
  const url = toUrl(
    'SMTPHost',
    `${scheme}://${settings.word('SMTPHost') ?? 'localhost'}:${port}`,
    'smtp',
    'smtps',
  );
  return mailDestination({
    url: withLogin(url, settings.word('SMTPUsername'), settings.text('SMTPPassword')),
    from: settings.word('From') ?? '',
    to: settings.word('To') ?? '',
    cc: settings.word('Cc'),
    bcc: settings.word('Bcc'),
    replyTo: settings.word('ReplyTo'),
    subject: settings.word('Subject'),
    // The buffer holds the error too.
    context: Math.max((settings.integer('BufferSize') ?? MAIL_BUFFER_SIZE) - 1, 0),
    trigger: settings.level('Trigger', null),
    interval: settings.integer('Interval'),
    layout: layoutOf(settings),
  });
};

const syslog: DestinationClass = (settings) => {
  settings.accept('Header', 'FacilityPrinting');
  return syslogDestination({
    url: `${settings.word('Protocol') ?? 'udp'}://${settings.word('SyslogHost') ?? 'localhost'}`,
    framing: settings.word('Framing')?.toLowerCase() as SyslogOptions['framing'],
    facility: settings.word('Facility'),
    appName: settings.word('Tag') ?? settings.word('Source'),
    maxMessageSize: settings.size('MaxMessageLength'),
    layout: layoutOf(settings),
  });
};

const jms: DestinationClass = (settings) => {
  settings.accept(
    'InitialContextFactoryName',
    'TopicConnectionFactoryBindingName',
    'QueueConnectionFactoryBindingName',
    'LocationInfo',
  );
  const url = toUrl('ProviderURL', settings.word('ProviderURL'), 'amqp', 'amqps');
  return amqpDestination({
    url: withLogin(url, settings.word('UserName'), settings.text('Password')),
    exchange: settings.word('TopicBindingName'),
    queue: settings.word('QueueBindingName'),
    layout: layoutOf(settings),
  });
};

const streamAt =
  (defaultPort: number): DestinationClass =>
  (settings) => {
    settings.accept('LocationInfo');
    return tcpStreamDestination({
      port: settings.integer('Port') ?? defaultPort,
      host: settings.word('Host'),
      token: settings.word('Token'),
      layout: layoutOf(settings),
    });
  };

/** By their space-separated names, without `org.apache.log4j.`. Those that write files are apart. */
export const DESTINATION_CLASSES: Record<string, DestinationClass> = {
  'jdbc.JDBCAppender': jdbc,
  'net.SMTPAppender': smtp,
  'net.SyslogAppender nt.NTEventLogAppender': syslog,
  'net.JMSAppender net.JMSQueueAppender': jms,
  'net.TelnetAppender': streamAt(TELNET_PORT),
  'net.SocketHubAppender': streamAt(SOCKET_HUB_PORT),
  'logspool.ClickHouseAppender': (settings) =>
    clickHouseDestination({
      url: settings.word('URL') ?? '',
      table: settings.word('Table'),
      layout: layoutOf(settings),
    }),
  ConsoleAppender(settings) {
    settings.accept('Follow', 'ImmediateFlush', 'Encoding');
    const stderr = settings.word('Target')?.toLowerCase() === 'system.err';
    return consoleDestination({ stderr, layout: layoutOf(settings) });
  },
};
