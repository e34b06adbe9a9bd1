import { checkKeys, checkType, invalid } from '../options/check.js';
import { pageState } from '../platform/page-state.js';
import type { Layout } from '../record/layout.js';
import { errorText } from './error-lines.js';
import { threadName } from './thread-name.js';
import { timestamp } from './timestamp.js';

/** The options of `ttccLayout`. The three switches are on by default. */
export interface TtccLayoutOptions {
  /** `RELATIVE` (the default), `NULL`, `ISO8601`, `ABSOLUTE`, `DATE` or a date pattern. */
  dateFormat?: string;
  timeZone?: string;
  thread?: boolean;
  logger?: boolean;
  ndc?: boolean;
}

/** Time, thread, category and context, as log4j's TTCCLayout. */
export function ttccLayout(options: TtccLayoutOptions = {}): Layout {
  checkKeys('ttccLayout', options, 'dateFormat timeZone thread logger ndc');
  const { dateFormat = 'RELATIVE', thread = true, logger = true, ndc = true } = options;
  checkType('dateFormat', dateFormat, 'string');
  const formatTime = /^null$/i.test(dateFormat)
    ? undefined
    : /^relative$/i.test(dateFormat)
      ? (time: number) => time - pageState().startTime
      : timestamp(dateFormat, options.timeZone, (problem) =>
          invalid('dateFormat', dateFormat, `a date pattern in a known zone, but ${problem}`),
        );
  return (event) =>
    (formatTime ? `${formatTime(event.time)} ` : '') +
    (thread ? `[${threadName()}] ` : '') +
    `${event.level.name} ` +
    (logger ? `${event.logger} ` : '') +
    (ndc && event.ndc ? `${event.ndc} ` : '') +
    `- ${event.message}\n${errorText(event)}`;
}
