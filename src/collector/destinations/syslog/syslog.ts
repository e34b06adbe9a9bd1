import { readFile } from 'node:fs/promises';
import { hostname as ownHostname } from 'node:os';
import { createSecureContext, type SecureContext } from 'node:tls';
import { type ByteSize, checkType, invalid, toBytes } from '../../../options/check.js';
import {
  type Destination,
  destinationBase,
  type DestinationOptions,
} from '../../delivery/destination.js';
import { formatBare } from '../format.js';
import { toUrl } from '../server-options.js';
import { FACILITIES, syslogLayout, type SyslogOrigin, toSyslog } from './syslog-message.js';
import { FRAMINGS, sendOverTcp, sendOverUdp } from './transports.js';

/** The options of `syslogDestination`. */
export interface SyslogOptions extends DestinationOptions {
  /** `tcp://host:514`, `tls://host:6514` or `udp://host:514`. */
  url: string;
  /** Over TCP and TLS. The default is `length`; Logstash and Fluent Bit expect `newline`. */
  framing?: 'length' | 'newline';
  /** Over TLS: the path of a PEM file with the authorities to trust, in place of Node's own. */
  ca?: string;
  /** Over TLS: the paths of a PEM certificate and its key, for a server that asks who is sending. */
  cert?: string;
  key?: string;
  /** Such as `user`, the default, or `local0`. */
  facility?: string;
  /** The default is `logspool`. */
  appName?: string;
  /** The default is this machine's. */
  hostname?: string;
  /** Longer messages are cut. The default is 8,000 bytes over TCP and 2,048 over UDP. */
  maxMessageSize?: ByteSize;
}

const PORTS = { plain: 514, tls: 6514 };
const MESSAGE_BYTES = { least: 1024, tcp: 8000, udp: 2048, mostOverUdp: 65_000 };
const TLS_FILES = ['ca', 'cert', 'key'] as const;

function toOrigin(options: SyslogOptions, isUdp: boolean): SyslogOrigin {
  const {
    facility: facilityName = 'user',
    appName = 'logspool',
    hostname = ownHostname(),
  } = options;
  checkType('syslog.appName', appName, 'string');
  checkType('syslog.hostname', hostname, 'string');
  const { least, tcp, udp, mostOverUdp } = MESSAGE_BYTES;
  const maxBytes = toBytes('syslog.maxMessageSize', options.maxMessageSize ?? (isUdp ? udp : tcp));
  if (maxBytes < least || (isUdp && maxBytes > mostOverUdp)) {
    invalid(
      'syslog.maxMessageSize',
      maxBytes,
      `${least} or more, and over UDP ${mostOverUdp} at most`,
    );
  }
  const facility = FACILITIES.indexOf(String(facilityName).toLowerCase());
  if (facility < 0) invalid('syslog.facility', facilityName, `one of ${FACILITIES.join(', ')}`);
  return { facility, appName, hostname, maxBytes };
}

function checkTransport(options: SyslogOptions, scheme: string): void {
  const { framing, cert, key } = options;
  if (framing !== undefined && (scheme === 'udp:' || !Object.hasOwn(FRAMINGS, framing))) {
    invalid('syslog.framing', framing, 'length or newline, with a tcp:// or tls:// address');
  }
  for (const name of TLS_FILES) {
    const path = options[name];
    checkType(`syslog.${name}`, path, 'string');
    // The text is left out, since it may be the key itself.
    if (path?.includes('-----BEGIN')) invalid(`syslog.${name}`, 'its content', "a file's path");
    if (path && scheme !== 'tls:') invalid(`syslog.${name}`, path, 'given with a tls:// address');
  }
  if (!cert !== !key) invalid('syslog.key', key, 'given together with a certificate');
}

/** RFC 5424 messages, for log4j's SyslogAppender, over TCP, TLS or UDP. UDP can lose messages. */
export function syslogDestination(options: SyslogOptions): Destination {
  const ownKeys = 'url framing ca cert key facility appName hostname maxMessageSize';
  const base = destinationBase('syslog', options, ownKeys);
  const { framing = 'length', layout = syslogLayout } = options;
  const url = toUrl('syslog.url', options.url, 'tcp', 'udp', 'tls');
  const isUdp = url.protocol === 'udp:';
  const isTls = url.protocol === 'tls:';
  checkTransport(options, url.protocol);
  const origin = toOrigin(options, isUdp);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (!host) invalid('syslog.url', options.url, 'an address with a host');
  const address = { host, port: Number(url.port || (isTls ? PORTS.tls : PORTS.plain)) };

  /** Read for each batch, so that a renewed certificate needs no restart. */
  async function readTls(): Promise<SecureContext | undefined> {
    if (!isTls) return undefined;
    const [ca, cert, key] = await Promise.all(
      TLS_FILES.map((name) => options[name] && readFile(options[name])),
    );
    return createSecureContext({ ca, cert, key });
  }

  return {
    ...base,
    open: async () => void (await readTls()),
    async write(deliveries) {
      const messages = deliveries.map((delivery) =>
        toSyslog(delivery, formatBare(layout, delivery), origin),
      );
      if (isUdp) return sendOverUdp(address, messages);
      await sendOverTcp(
        address,
        Buffer.concat(messages.flatMap(FRAMINGS[framing])),
        await readTls(),
      );
    },
  };
}
