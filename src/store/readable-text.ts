import type { LogEvent } from '../core/event.js';
import type { LogRecord } from '../core/record.js';
import { errorLines } from '../layouts/error-lines.js';

/** What could drive a terminal, break a line or turn its text around. Tab and newline are not. */
// eslint-disable-next-line no-control-regex -- finding them is the point
const UNSAFE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
const INDENT = '    ';

const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A record for `session.log`. Only its first line starts in the first column, so none can be forged. */
export function readableText(record: LogRecord): string {
  const { time, level, logger, message, ndc, mdc, data, error } = record;
  let text = `${time} ${`${level}`.padEnd(5)} ${logger} - ${message}`;
  if (data !== undefined) text += ` ${JSON.stringify(data)}`;
  if (mdc) text += ` mdc=${JSON.stringify(mdc)}`;
  if (ndc) text += ` ndc=${JSON.stringify(ndc)}`;
  if (error !== undefined) {
    text += `\n${errorLines({ errorJson: JSON.stringify(error) } as LogEvent).join('\n')}`;
  }
  return `${text.replace(/\r?\n/g, `\n${INDENT}`).replace(UNSAFE, escape)}\n`;
}
