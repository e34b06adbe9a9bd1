import { errorText } from '../../../layouts/error-lines.js';
import type { LogEvent } from '../../../record/event.js';
import { ERROR, FATAL, INFO, WARN } from '../../../record/level.js';
import type { Delivery } from '../../delivery/destination.js';
import { cutToBytes } from '../format.js';

/** In the order of their numbers. */
export const FACILITIES = (
  'kern user mail daemon auth syslog lpr news uucp cron authpriv ftp ntp audit alert clock ' +
  'local0 local1 local2 local3 local4 local5 local6 local7'
).split(' ');

export interface SyslogOrigin {
  facility: number;
  hostname: string;
  appName: string;
  maxBytes: number;
}

/** 32473 is the enterprise number that RFC 5612 sets aside for anyone's examples. */
const ELEMENT = 'logspool@32473';
const MAX_PARAMETER_BYTES = 64;
/** Says that the text is UTF-8. */
const BOM = '\ufeff';
const CUT = '[cut]';

const SEVERITY = { critical: 2, error: 3, warning: 4, informational: 6, debug: 7 };

function severityOf(value: number): number {
  // log4j sends FATAL as "emergency", which syslog daemons print on every terminal of the host.
  // Any visitor can send a FATAL, so here it is "critical".
  if (value >= FATAL.value) return SEVERITY.critical;
  if (value >= ERROR.value) return SEVERITY.error;
  if (value >= WARN.value) return SEVERITY.warning;
  return value >= INFO.value ? SEVERITY.informational : SEVERITY.debug;
}

/** As rsyslog spells control characters, so that no relay or file can take one for a frame's end. */
const oneLine = (text: string): string =>
  text.replace(/\p{Cc}/gu, (char) => `#${char.charCodeAt(0).toString(8).padStart(3, '0')}`);

const headerField = (text: string, maxChars: number): string =>
  text.slice(0, maxChars).replace(/[^!-~]/g, '_') || '-';

function parameter(name: string, value: string): string {
  const text = cutToBytes(oneLine(value), MAX_PARAMETER_BYTES);
  return `${name}="${text.replace(/["\\\]]/g, '\\$&')}"`;
}

/** The message, its data and its error. Syslog has fields of its own for the rest. */
export const syslogLayout = (event: LogEvent): string =>
  `${event.message}${event.dataJson ? ` ${event.dataJson}` : ''}\n${errorText(event)}`;

/** One message as RFC 5424 has it, cut to the size between two characters. */
export function toSyslog({ record, event }: Delivery, text: string, origin: SyslogOrigin): Buffer {
  const time = new Date(event.time).toISOString();
  const { id, session, logger, level } = record;
  const { app, browser } = event;
  const fields = { id, session, logger, level, app: app?.name, version: app?.version, browser };
  const parameters = Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : parameter(name, value),
  );
  const message = [
    `<${origin.facility * 8 + severityOf(event.level.value)}>1`,
    // rsyslog takes a message from outside these years for one with no header.
    /^(19[7-9]|20\d)\d-/.test(time) ? time : '-',
    headerField(origin.hostname, 64),
    headerField(origin.appName, 48),
    '- -',
    `[${ELEMENT} ${parameters.join(' ')}]`,
    BOM + oneLine(text.slice(0, origin.maxBytes)),
  ].join(' ');
  if (Buffer.byteLength(message) <= origin.maxBytes) return Buffer.from(message);
  return Buffer.from(cutToBytes(message, origin.maxBytes - CUT.length) + CUT);
}
