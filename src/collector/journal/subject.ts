import type { Subject } from '../../protocol/collector-api.js';
import type { LogRecord } from '../../record/record.js';

/** An MDC value as a subject names it: text as it is, and anything else as JSON. */
const asText = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : JSON.stringify(value);

/** Whether the record has the subject's session, if it names one, and all of its MDC values. */
export function isAbout(subject: Subject, record: Pick<LogRecord, 'session' | 'mdc'>): boolean {
  if (subject.session !== undefined && record.session !== subject.session) return false;
  const mdc = record.mdc ?? {};
  return Object.entries(subject.mdc ?? {}).every(
    ([key, value]) => Object.hasOwn(mdc, key) && asText(mdc[key]) === value,
  );
}
