// The ways in which an alert reaches people.
import { checkKeys, checkType } from '../../options/check.js';
import type { AlertChannelRow, AlertMessage } from '../../protocol/alerts-api.js';
import { RefusedRecordError } from '../delivery/destination.js';
import { Mailer } from '../destinations/mail/mailer.js';
import { toUrl } from '../destinations/server-options.js';
import type { AlertOptions, MailerOptions } from '../options.js';
import type { Message } from './message.js';
import { type Quote, quoteForChat, quotePlain } from './quote.js';

/** One way to send alerts. */
export interface Channel {
  readonly name: AlertChannelRow['channel'];
  readonly quote: Quote;
  open?(onWarning: (text: string | undefined) => void): Promise<void>;
  /** Rejects with a `RefusedRecordError` if the message's text may be the cause. */
  send(message: Message): Promise<void>;
  close?(): void;
}

const WEBHOOK_TIMEOUT_MS = 10_000;
const ABOUT_CONTENT = [400, 413, 422];

/** The URL is a secret, so no error names it. */
function webhookChannel(address: string): Channel {
  const url = toUrl('alerts.webhook', address, 'https', 'http');
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  if (url.username) {
    const login = decodeURIComponent(`${url.username}:${url.password}`);
    headers.authorization = `Basic ${Buffer.from(login).toString('base64')}`;
    Object.assign(url, { username: '', password: '' });
  }
  return {
    name: 'webhook',
    quote: quoteForChat,
    async send({ type, title, lines, link }) {
      const body: AlertMessage = { type, text: [title, ...lines, link].join('\n'), link };
      const response = await fetch(url, {
        method: 'POST',
        headers,
        body: JSON.stringify(body),
        // A redirect would turn the POST into a GET, whose 200 says nothing.
        redirect: 'manual',
        signal: AbortSignal.timeout(WEBHOOK_TIMEOUT_MS),
      });
      await response.body?.cancel();
      if (response.ok) return;
      const text = `the webhook answers ${response.status}`;
      throw ABOUT_CONTENT.includes(response.status)
        ? new RefusedRecordError(text)
        : new Error(text);
    },
  };
}

function mailChannel(options: MailerOptions): Channel {
  checkKeys('alerts.mail', options, 'url from to cc bcc replyTo subject');
  const mailer = new Mailer('alerts.mail', options);
  return {
    name: 'mail',
    quote: quotePlain,
    open: (onWarning) => mailer.open(onWarning),
    send({ title, lines, details = [], link }) {
      const subject = lines[0] ? `${title}: ${lines[0]}` : title;
      const parts = [[title, ...lines], [link], details].filter((part) => part.length);
      return mailer.send({ subject, text: parts.map((part) => `${part.join('\n')}\n`).join('\n') });
    },
    close: () => mailer.close(),
  };
}

/** Checks the option `alerts`, and gives a channel for each of its members. */
export function toChannels(options: AlertOptions = {}): Channel[] {
  checkKeys('alerts', options, 'webhook mail');
  const { webhook, mail } = options;
  checkType('alerts.webhook', webhook, 'string');
  return [
    ...(webhook === undefined ? [] : [webhookChannel(webhook)]),
    ...(mail === undefined ? [] : [mailChannel(mail)]),
  ];
}
