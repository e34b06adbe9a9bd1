import { asText, isObject } from '../../reading/files/to-record.js';
import type { Matcher } from '../../reading/query/matcher.js';
import { searchText } from '../../reading/query/search-text.js';
import { errorHeadline } from '../../reading/view/summarise.js';
import type { LogRecord } from '../../record/record.js';
import { type Child, h } from './dom.js';
import { clock, day, oneLine } from './format.js';

const MAX_PREVIEW_FIELDS = 12;
const MAX_MARKED_CHARS = 2000;

/** Text with the search's matches marked, as far as it is quick to find them. */
export function marked(text: string, matcher: Matcher | undefined): Child {
  const pieces: Child[] = [];
  let at = 0;
  for (const [start, end] of matcher?.spans(text.slice(0, MAX_MARKED_CHARS)) ?? []) {
    pieces.push(text.slice(at, start), h('mark', null, text.slice(start, (at = end))));
  }
  return [pieces, text.slice(at)];
}

/** A speck whose colour follows from the session's id, to tell tabs apart in a merged list. */
export function sessionDot(id: string): Child {
  const hue = [...id.slice(0, 40)].reduce(
    (sum, letter) => (sum * 31 + letter.charCodeAt(0) * 137) % 360,
    0,
  );
  return h('span.session-dot', {
    title: `Session ${oneLine(id, 60)}`,
    style: `--session-hue:${hue}`,
  });
}

/** Data in a line. Capture's messages are made from its data, which then needn't be said twice. */
function preview({ data, logger, message }: LogRecord): string {
  if (!isObject(data)) return asText(data);
  const said = logger.startsWith('capture.') ? message.slice(0, 300).split(/[ ()]/) : [];
  const fields = Object.entries(data)
    .slice(0, MAX_PREVIEW_FIELDS)
    .filter(([, value]) => !said.includes(asText(value)));
  return fields.map(([key, value]) => `${key}=${asText(value)}`).join(' ');
}

/** A record's cells. A match in a part that rows don't show, such as the MDC, is brought into sight. */
export function rowCells(
  record: LogRecord,
  { showsDay, showsSession }: Record<'showsDay' | 'showsSession', boolean>,
  matcher?: Matcher,
): Child {
  const time = Date.parse(record.time);
  const logger = oneLine(record.logger, 100);
  const message = oneLine(record.message);
  const headline = oneLine(errorHeadline(record.error));
  const error = message.includes(headline) || headline.endsWith(`: ${message}`) ? '' : headline;
  const data = oneLine(preview(record));
  const isMatchHidden = matcher && ![logger, message, error, data].some(matcher.test);
  const match = isMatchHidden && searchText(record).split('\n').find(matcher.test);
  return [
    h(
      'span.time',
      null,
      showsSession && sessionDot(record.session),
      showsDay && `${day(time)} `,
      clock(time),
    ),
    h('span.level', null, oneLine(record.level, 20)),
    h('span.logger', { title: logger }, marked(logger || 'root', matcher)),
    h(
      'span.text',
      null,
      h('span.message', null, marked(message, matcher)),
      error && [' ', h('span.thrown', null, marked(error, matcher))],
      match && [' ', h('span.data', null, marked(oneLine(match.trim()), matcher))],
      data && [' ', h('span.data', null, marked(data, matcher))],
    ),
  ];
}
