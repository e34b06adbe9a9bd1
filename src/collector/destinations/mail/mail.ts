import { patternLayout } from '../../../layouts/pattern-layout.js';
import { checkCount } from '../../../options/check.js';
import { toLevel } from '../../../options/to-level.js';
import type { LevelInput } from '../../../record/level.js';
import { createFinder, refusalOf } from '../../delivery/create-finder.js';
import {
  type Delivery,
  type Destination,
  destinationBase,
  type DestinationOptions,
  type DestinationReporter,
} from '../../delivery/destination.js';
import { toDelivery } from '../../delivery/to-delivery.js';
import type { MailerOptions } from '../../options.js';
import { serial } from '../../serial.js';
import { failure } from '../../errors.js';
import { format } from '../format.js';
import { ErrorLookup, type UsesErrorLookup } from './error-lookup.js';
import { compose, MailDigest, type Report } from './mail-digest.js';
import { Mailer } from './mailer.js';

/** The options of `mailDestination`. `threshold` and `filters` also choose the records before an error. */
export interface MailOptions extends DestinationOptions, MailerOptions {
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
/** While the server takes no mail, further errors are only counted. */
const MAX_WAITING_REPORTS = 100;

/** Mail on error, with the records before it, for log4j's SMTPAppender. Needs `nodemailer`. */
export function mailDestination(options: MailOptions): Destination {
  const base = destinationBase(
    'mail',
    options,
    'url from to cc bcc replyTo subject trigger context interval',
  );
  const {
    context = DEFAULT_CONTEXT,
    interval = DEFAULT_INTERVAL_MS,
    layout = patternLayout(DEFAULT_PATTERN),
  } = options;
  const mailer = new Mailer('mail', options);
  checkCount('mail.context', context);
  checkCount('mail.interval', interval);
  const trigger = toLevel(options.trigger ?? 'error', 'mail.trigger');
  const digest = new MailDigest(context);
  /** An erasure may come while a mail is on its way. */
  const inTurn = serial();
  let reporter: DestinationReporter | undefined;
  let lookup = new ErrorLookup();
  let allowedAt = 0;
  let notice: Promise<boolean> | undefined;

  // The errors of a mail that is refused are mailed apart, so that only the one at fault is lost.
  const outbox = createFinder<Report>({
    async write(reports) {
      await mailer.send(compose(reports));
      for (const report of reports) digest.settle(report, true);
    },
    probe() {
      notice ??= mailer.sendNotice();
      return notice;
    },
    onTaken() {
      allowedAt = Date.now() + interval;
    },
    onGivenUp(report, reason) {
      allowedAt = Date.now() + interval;
      digest.settle(report, false);
      reporter?.skip(report.id, reason);
    },
  });

  async function addError(delivery: Delivery): Promise<void> {
    const known = await lookup.find(delivery.record);
    if (known.isMuted || digest.countRepeat(known.key)) return;
    digest.addError(delivery, format(layout, toDelivery(JSON.stringify(known.resolved()))), known);
  }

  async function write(deliveries: readonly Delivery[]): Promise<void> {
    // All are laid out first, so that a layout that throws leaves none of them added.
    const texts = new Map(deliveries.map((delivery) => [delivery, format(layout, delivery)]));
    const isError = ({ event }: Delivery): boolean => event.level.value >= trigger.value;
    if (deliveries.some(isError)) await lookup.refresh();
    for (const [delivery, text] of texts) {
      if (isError(delivery)) await addError(delivery);
      else digest.addContext(delivery, text);
    }
  }

  async function flush(): Promise<void> {
    notice = undefined;
    const waitingCount = outbox.waiting.length;
    // A retry of what waits is no occasion for new mail.
    const isTurnOfNew = !waitingCount || allowedAt <= Date.now();
    if (isTurnOfNew && waitingCount < MAX_WAITING_REPORTS) outbox.add(digest.take());
    await outbox.pass();
    const refusal = refusalOf(outbox);
    if (refusal) throw failure('the server has not taken a mail', refusal);
  }

  const destination: UsesErrorLookup = {
    ...base,
    open(given) {
      reporter = given;
      return mailer.open((text) => given?.warn(text));
    },
    useLookup(given) {
      lookup = given;
    },
    write: (deliveries) => inTurn(() => write(deliveries)),
    dueAt() {
      if (outbox.waiting.length) return 0;
      return digest.reports.length ? allowedAt : undefined;
    },
    flush: () => inTurn(flush),
    erase: (subject) =>
      inTurn(async () => {
        digest.erase(subject);
        outbox.remove((report) => digest.eraseFrom(report, subject));
        return { count: 0, unreached: "mail that was sent can't be taken back" };
      }),
    close: async () => mailer.close(),
  };
  return destination;
}
