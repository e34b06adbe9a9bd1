import type { Transporter } from 'nodemailer';
import { checkType, invalid } from '../../../options/check.js';
import { RefusedRecordError } from '../../delivery/destination.js';
import type { MailerOptions } from '../../options.js';
import { explainMissing } from '../explain-missing.js';
import { toUrl } from '../server-options.js';

const TIMEOUT_MS = 30_000;
/** SMTP's replies from here on are final; those below say to try again. */
const PERMANENT = 500;

/** It quotes no record, so a server that refuses it refuses everything. */
const NOTICE = {
  subject: 'An error could not be mailed',
  text: 'The mail server refused a mail about an error. The log of the collector names its record.\n',
};

export interface Mail {
  subject: string;
  text: string;
}

type OnWarning = (text: string | undefined) => void;

/** What nodemailer adds to an error. */
interface SmtpError extends Error {
  code?: string;
  responseCode?: number;
}

/** Whether the server said a final no to the mail itself, and not to the login or an address. */
function isAboutContent({ code, responseCode = PERMANENT }: SmtpError): boolean {
  return code === 'EMESSAGE' && responseCode >= PERMANENT;
}

/** Sends mail to the same people through one SMTP server. */
export class Mailer {
  private transport: Transporter | undefined;
  private onWarning: OnWarning | undefined;
  private readonly url: URL;
  private readonly addresses: Omit<MailerOptions, 'url' | 'subject'>;
  private readonly subjectPrefix: string;

  /** Checks the options, which errors call `<name>.to` and so on. */
  constructor(name: string, options: MailerOptions) {
    const { from, to, cc, bcc, replyTo, subject = '[logspool]' } = options;
    const url = toUrl(`${name}.url`, options.url, 'smtp', 'smtps');
    this.url = url;
    this.addresses = { from, to, cc, bcc, replyTo };
    this.subjectPrefix = subject;
    for (const [key, value] of Object.entries(this.addresses)) {
      const isNeeded = value !== undefined || key === 'from' || key === 'to';
      if (isNeeded && (typeof value !== 'string' || !value.includes('@')))
        invalid(`${name}.${key}`, value, 'a mail address');
    }
    checkType(`${name}.subject`, subject, 'string');
    for (const timeout of ['connectionTimeout', 'socketTimeout']) {
      if (!url.searchParams.has(timeout)) url.searchParams.set(timeout, `${TIMEOUT_MS}`);
    }
  }

  async open(onWarning: OnWarning): Promise<void> {
    const { default: nodemailer } = await import(/* webpackIgnore: true */ 'nodemailer').catch(
      explainMissing('nodemailer'),
    );
    this.transport = nodemailer.createTransport(this.url.href);
    this.onWarning = onWarning;
  }

  /** Resolves once at least one recipient is accepted. Those that are not are reported. */
  async send({ subject, text }: Mail): Promise<void> {
    if (!this.transport) throw new Error('the destination is not open');
    const mail = {
      ...this.addresses,
      subject: `${this.subjectPrefix} ${subject}`.trim(),
      text,
      headers: { 'Auto-Submitted': 'auto-generated' },
    };
    const { rejectedErrors = [] } = (await this.transport
      .sendMail(mail)
      .catch((error: SmtpError) => {
        throw isAboutContent(error) ? new RefusedRecordError(error.message) : error;
      })) as { rejectedErrors?: { recipient?: string; response?: string }[] };
    const refusals = rejectedErrors.map(({ recipient, response }) => `${recipient} (${response})`);
    this.onWarning?.(
      refusals.length ? `the server refused mail to ${refusals.join(', ')}` : undefined,
    );
  }

  /** Tells the recipients that a mail was refused. Resolves with whether the server took that. */
  async sendNotice(): Promise<boolean> {
    try {
      await this.send(NOTICE);
      return true;
    } catch (error) {
      if (error instanceof RefusedRecordError) return false;
      throw error;
    }
  }

  close(): void {
    this.transport?.close();
  }
}
