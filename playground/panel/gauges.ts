import { type Consent, getConsent, type Status, status } from 'logspool';
import { listFiles, type LogFile } from 'logspool/store';
import { isShipping } from '../logging.js';
import { state } from '../state.js';

/** How logging is doing. Other tabs change it too, so it is polled. */
interface Gauges extends Status {
  consent: Consent;
  hasWaitingReport: boolean;
  offline: boolean;
  broken: boolean;
}

const REFRESH_MS = 250;
/** Records that have waited this long, at a shipping interval of 2 s, have met a failure. */
const OVERDUE_MS = 4000;

/** A switch sets a cookie, and the server misbehaves for each request that has it, the worker's too. */
const isSwitchedOn = (id: string): boolean => document.cookie.includes(`playground-${id}=1`);

function hasWaitingReport(): boolean {
  try {
    return 'logspool#reports' in localStorage;
  } catch {
    return false;
  }
}

let unshippedBefore = 0;
let lastProgress: { time: number; lastError?: string } = { time: 0 };

/** `lastError` stays set, but a failure to send is over once records move again. */
function currentError({ lastError, unshipped }: Status): string | undefined {
  const time = performance.now();
  if (!unshipped || unshipped < unshippedBefore) lastProgress = { time, lastError };
  unshippedBefore = unshipped;
  if (lastError?.includes('report was not sent') && !hasWaitingReport()) return undefined;
  if (!lastError?.includes('could not ship')) return lastError;
  const isOver = lastError === lastProgress.lastError && time - lastProgress.time < OVERDUE_MS;
  return isOver ? undefined : lastError;
}

function read(): Gauges {
  const current = status();
  return {
    ...current,
    lastError: currentError(current),
    consent: getConsent(),
    hasWaitingReport: hasWaitingReport(),
    offline: isSwitchedOn('offline'),
    broken: isSwitchedOn('broken'),
  };
}

export const gauges = state(read());
export const files = state<LogFile[]>([]);

/** Reads the gauges now, and gives them. */
export function readGauges(): Gauges {
  gauges.set(read());
  return gauges.get();
}

export async function watchGauges(): Promise<void> {
  readGauges();
  // A store that can't be read shows in `lastError`.
  if (!document.hidden) await listFiles().then(files.set, () => {});
  setTimeout(watchGauges, REFRESH_MS);
}

/** Such as `2,000 records`. */
export const countOf = (count: number): string =>
  `${count.toLocaleString('en')} record${count === 1 ? '' : 's'}`;

/** A warning about what waits to be sent. Empty if nothing does. */
export function describeUnsent(): string {
  const { waiting, unshipped, consent, hasWaitingReport } = readGauges();
  const records = consent === 'ship' ? waiting + unshipped : 0;
  const parts = [records && countOf(records), hasWaitingReport && 'a problem report'];
  const unsent = parts.filter(Boolean).join(' and ');
  return unsent && `The collector has yet to get ${unsent}, and then never will.`;
}

/** Why records don't reach the collector, if there is a reason. */
export function whyNothingArrives(): string | undefined {
  const { consent, unshipped, lastError } = gauges.get();
  if (consent === 'none') return 'Consent is withdrawn, so nothing is stored or sent.';
  if (consent === 'store') return 'Records stay on this device, for want of consent to send them.';
  if (isShipping.get()) return lastError && `Last error: ${lastError}`;
  const stranded = unshipped ? ` It leaves ${countOf(unshipped)} waiting for one that does.` : '';
  return `The log4j configuration in force ships nothing.${stranded}`;
}
