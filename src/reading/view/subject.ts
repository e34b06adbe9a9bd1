import type { LogRecord } from '../../record/record.js';
import { asText, type Fields, isObject } from '../json-values.js';
import { recordOf, type Row } from './record-table.js';
import type { Hits } from './sift.js';
import type { ViewQuery } from './view-query.js';

/** The MDC keys that apps name their user with, the most telling first. */
const USER_KEYS = [
  /^user$/i,
  /^(end)?user[-_.]?(id|name|email)$/i,
  /^(uid|login|e-?mail|(account|customer|member|client)([-_.]?id)?)$/i,
];
const MAX_SAMPLED_ROWS = 2000;

/** An MDC entry that names a user. */
export interface User {
  key: string;
  value: string;
}

/** Whom some records are about, and what that person ran. */
export interface Identity {
  users: User[];
  /** The distinct values of `app`, in order of appearance. */
  releases: Fields[];
  /** Of the last record that has one. */
  mdc: Fields;
}

/** Whom the filters are about. A summary of one user tells nothing of another. */
export interface Subject {
  /** False for a row of a session in which the filters found nothing. */
  mayOwn(row: Row): boolean;
  /** False for a record with another MDC value or release than was asked for. */
  owns(record: LogRecord): boolean;
}

/** What a user's session logged before the login has no user, and is that user's all the same. */
export function subjectOf({ mdc, version }: ViewQuery, { sessions }: Hits): Subject {
  return {
    mayOwn: ({ origin }) => sessions.has(origin.session),
    owns: (record) =>
      (version === undefined || (record.app?.version ?? version) === version) &&
      mdc.every(([key, value]) => asText(record.mdc?.[key] ?? value) === value),
  };
}

/** The user that an MDC names, if it has one of the usual keys. */
export function userOf(mdc: Fields = {}): User | undefined {
  const keys = Object.keys(mdc).filter((key) => asText(mdc[key] ?? ''));
  const key = USER_KEYS.map((form) => keys.find((each) => form.test(each))).find(Boolean);
  return key === undefined ? undefined : { key, value: asText(mdc[key]) };
}

/** The users and releases among `rows`. Of many rows, only an even sample and the last are read. */
export function identityOf(rows: readonly Row[], subject: Subject): Identity {
  const step = Math.ceil(rows.length / MAX_SAMPLED_ROWS);
  const sample = rows.filter((_, position) => (rows.length - 1 - position) % step === 0);
  const users = new Map<string, User>();
  const releases = new Map<string, Fields>();
  let lastMdc: Fields = {};
  for (const { mdc, app } of sample.map(recordOf).filter(subject.owns)) {
    const user = userOf(mdc);
    if (user) users.set(user.value, user);
    if (isObject(app)) releases.set(asText(app), app);
    lastMdc = mdc ?? lastMdc;
  }
  return { users: [...users.values()], releases: [...releases.values()], mdc: lastMdc };
}
