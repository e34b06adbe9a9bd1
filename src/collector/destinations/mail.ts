import type { Transporter } from 'nodemailer';
import { patternLayout } from '../../layouts/pattern-layout.js';
import { checkCount, checkType, invalid } from '../../options/check.js';
import { toLevel } from '../../options/to-level.js';
import type { LevelInput } from '../../record/level.js';
import {
  type Destination,
  destinationBase,
  type DestinationOptions,
} from '../delivery/destination.js';
import { explainMissing } from './explain-missing.js';
import { format } from './format.js';
import { MailDigest } from './mail-digest.js';
import { toUrl } from './server-options.js';

/** The options of `mailDestination`. `threshold` and `filters` also choose the records before an error. */
export interface MailOptions extends DestinationOptions {
  /** `smtp://user:password@host:587`, or `smtps://`. Nodemailer's settings may follow as a query. */
  url: string;
  from: string;
  /** Addresses, with commas between them. */
  to: string;
  cc?: string;
  bcc?: string;
  replyTo?: string;
  /** Stands before the first error in the subject. The default is `[logspool]`. */
  subject?: string;
  /** The lowest level that causes a mail. The default is `error`. */
  trigger?: LevelInput;
  /** How many earlier records of its session come with an error. The default is 50. */
  context?: number;
  /** The least time between two mails, in ms. Errors in between share the next. The default is 5 minutes. */
  interval?: number;
}

const DEFAULT_PATTERN = '%d{ISO8601} %-5p %c - %m %data%n';
const DEFAULT_CONTEXT = 50;
const DEFAULT_INTERVAL_MS = 300_000;
const TIMEOUT_MS = 30_000;

/** Mail on error, with the records before it, for log4j's SMTPAppender. Needs `nodemailer`. */
export function mailDestination(options: MailOptions): Destination {
  const base = destinationBase(
    'mail',
    options,
    'url from to cc bcc replyTo subject trigger context interval',
  );
  const { from, to, cc, bcc, replyTo, subject = '[logspool]' } = options;
  const {
    context = DEFAULT_CONTEXT,
    interval = DEFAULT_INTERVAL_MS,
    layout = patternLayout(DEFAULT_PATTERN),
  } = options;
  const url = toUrl('mail.url', options.url, 'smtp', 'smtps');
  for (const [key, value] of Object.entries({ from, to, cc, bcc, replyTo })) {
    const isNeeded = value !== undefined || key === 'from' || key === 'to';
    if (isNeeded && (typeof value !== 'string' || !value.includes('@')))
      invalid(`mail.${key}`, value, 'a mail address');
  }
  checkType('mail.subject', subject, 'string');
  checkCount('mail.context', context);
  checkCount('mail.interval', interval);
  const trigger = toLevel(options.trigger ?? 'error', 'mail.trigger');
  for (const timeout of ['connectionTimeout', 'socketTimeout']) {
    if (!url.searchParams.has(timeout)) url.searchParams.set(timeout, `${TIMEOUT_MS}`);
  }
  const digest = new MailDigest(context);
  let transport: Transporter | undefined;
  let allowedAt = 0;
  return {
    ...base,
    async open() {
      const { default: nodemailer } = await import(/* webpackIgnore: true */ 'nodemailer').catch(
        explainMissing('nodemailer'),
      );
      transport = nodemailer.createTransport(url.href);
    },
    async write(deliveries) {
      const texts = deliveries.map((delivery) => format(layout, delivery));
      deliveries.forEach(({ record, event }, index) => {
        if (event.level.value >= trigger.value) digest.addError(record, texts[index]!);
        else digest.addContext(record, texts[index]!);
      });
    },
    dueAt: () => (digest.count ? allowedAt : undefined),
    async flush() {
      const mail = digest.compose();
      await transport!.sendMail({
        ...{ from, to, cc, bcc, replyTo },
        subject: `${subject} ${mail.subject}`.trim(),
        text: mail.text,
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
      digest.clear();
      allowedAt = Date.now() + interval;
    },
    close: async () => transport?.close(),
  };
}
