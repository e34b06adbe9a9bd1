// The `session.log` of an export, which report/readable-text.ts writes.
import { isObject, parseJson } from '../../json-values.js';
import type { ReadRecord } from '../../read-record.js';
import { addData } from '../reading.js';

const INDENT = /\n {4}/g;
const MAX_TRIES = 50;

/** The pattern that its lines are recognised by. */
export const SESSION_LOG_PATTERN = "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %p %c - %m%n";

/** Takes the indentation off a record's further lines, if they all have it. */
export function unindent(body: string): string {
  return /\n(?! {4})/.test(body) ? body : body.replace(INDENT, '\n');
}

/** Takes JSON that follows `mark` off the end of the message. */
function takeJson(record: ReadRecord, mark: RegExp): unknown {
  const { message } = record;
  if (!/["}\]]$/.test(message)) return;
  let tries = 0;
  for (const found of message.matchAll(mark)) {
    const value = parseJson(message.slice(found.index + found[0].length));
    if (value !== undefined) {
      record.message = message.slice(0, found.index);
      return value;
    }
    tries++;
    if (tries === MAX_TRIES) break;
  }
  return undefined;
}

/** Moves the data, MDC and NDC that follow the message to their fields. */
export function takeSessionFields(record: ReadRecord): void {
  const ndc = takeJson(record, / ndc=(?=")/g);
  const mdc = takeJson(record, / mdc=(?=\{)/g);
  const data = takeJson(record, / (?=[[{])/g);
  if (isObject(mdc)) record.mdc = mdc;
  if (typeof ndc === 'string') record.ndc = ndc;
  if (data !== undefined) addData(record, data);
}
