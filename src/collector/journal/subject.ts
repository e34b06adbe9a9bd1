import type { Subject } from '../../protocol/collector-api.js';
import { asText } from '../../reading/json-values.js';
import type { LogRecord } from '../../record/record.js';
import { namesUser, userNamesOf, userOf } from '../../reading/users.js';

/** A person's sessions, each with the names that they had there. */
export type Visits = ReadonlyMap<string, readonly string[]>;

/** A subject whose records are to go. */
export interface ErasedSubject extends Subject {
  /** If `mdc` names a person: a record of these is theirs if it has one of their names, or no user. */
  visits?: Visits;
}

/** Whether the record has the subject's session, if it names one, and all of its MDC values. */
export function isAbout(
  subject: ErasedSubject,
  { session, mdc = {} }: Pick<LogRecord, 'session' | 'mdc'>,
): boolean {
  if (subject.session !== undefined && session !== subject.session) return false;
  const names = subject.visits?.get(session);
  return Object.entries(subject.mdc ?? {}).every(([key, value]) => {
    if (Object.hasOwn(mdc, key) && asText(mdc[key]) === value) return true;
    if (!namesUser([key, value])) return false;
    const user = userOf(mdc);
    if (user === undefined) return !!names && session !== '';
    return names?.includes(user) || userNamesOf(mdc).includes(value);
  });
}

/** The name of the person whom the subject is about, if it is about one. */
export const personOf = ({ mdc = {} }: Subject): string | undefined =>
  Object.entries(mdc).find(namesUser)?.[1];
