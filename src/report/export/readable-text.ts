import { errorLines } from '../../layouts/error-lines.js';
import { harmless } from '../../layouts/harmless.js';
import { plainJson } from '../../platform/plain-json.js';
import type { LogEvent } from '../../record/event.js';
import type { LogRecord } from '../../record/record.js';

const INDENT = '    ';

/** A record for `session.log`. Only its first line starts in the first column, so none can be forged. */
export function readableText(record: LogRecord): string {
  const { time, level, logger, message, ndc, mdc, data, error } = record;
  let text = `${time} ${`${level}`.padEnd(5)} ${logger} - ${message}`;
  if (data !== undefined) text += ` ${plainJson(data)}`;
  if (mdc) text += ` mdc=${plainJson(mdc)}`;
  if (ndc) text += ` ndc=${plainJson(ndc)}`;
  if (error !== undefined) {
    text += `\n${errorLines({ errorJson: plainJson(error) } as LogEvent).join('\n')}`;
  }
  return `${harmless(text.replace(/\r?\n/g, `\n${INDENT}`))}\n`;
}
