import { asText, isObject } from '../../../reading/json-values.js';
import type { Matcher } from '../../../reading/query/matcher.js';
import { searchText } from '../../../reading/query/search-text.js';
import { errorHeadline } from '../../../reading/view/problems.js';
import { eventKindOf as beatOf } from '../../../reading/view/events.js';
import type { LogRecord } from '../../../record/record.js';
import { duration, oneLine } from '../../dom/format.js';
import { icon } from '../../dom/icons.js';
import { type Child, h, type View } from '../../dom/view.js';

function marked(text: string, matcher: Matcher | undefined): Child {
  const pieces: Child[] = [];
  let at = 0;
  for (const [start, end] of matcher?.spans(text) ?? []) {
    pieces.push(text.slice(at, start), h('mark', null, text.slice(start, end)));
    at = end;
  }
  return [pieces, text.slice(at)];
}

const MAX_PREVIEW_FIELDS = 12;
const REQUEST = /^(\S+ )([a-z][\w+.-]*:\/\/[^/\s]*)?(\S*)( \S+)$/;

/** A request whose origin gives way first, then its path, and its status never. */
function requestText({ message, data }: LogRecord, matcher?: Matcher): Child {
  const [, method, origin = '', path = '', status] = REQUEST.exec(message) ?? [];
  if (!method || !status) return undefined;
  const tookMs = isObject(data) ? data.duration : undefined;
  return [
    h(
      'span.message.request-line',
      { title: oneLine(message) },
      h('span.method', null, marked(oneLine(method, 20), matcher)),
      origin && h('span.origin', null, marked(oneLine(origin.replace(/^https:\/\//, '')), matcher)),
      h('span.path', null, marked(oneLine(path), matcher)),
      h('b.status', null, marked(oneLine(status, 20), matcher)),
    ),
    typeof tookMs === 'number' && h('span.took', null, duration(tookMs)),
  ];
}

/** Data in a line. A capture's messages are made from its data, which then needn't be said twice. */
function preview({ data, logger, message }: LogRecord): string {
  if (!isObject(data)) return asText(data);
  const said = logger.startsWith('capture.') ? message.slice(0, 300).split(/[ ()]/) : [];
  const fields = Object.entries(data)
    .slice(0, MAX_PREVIEW_FIELDS)
    .filter(([, value]) => !said.includes(asText(value)));
  return fields.map(([key, value]) => `${key}=${asText(value)}`).join(' ');
}

/** What a record says, on one line. A match in a part that isn't shown, such as the MDC, is added. */
export function recordText(record: LogRecord, matcher?: Matcher): View {
  const beat = beatOf(record);
  const request = beat === 'request' && requestText(record, matcher);
  const message = oneLine(record.message);
  const headline = oneLine(errorHeadline(record.error));
  const error = message.includes(headline) || headline.endsWith(`: ${message}`) ? '' : headline;
  const data = beat ? '' : oneLine(preview(record));
  const isMatchHidden = matcher && ![record.logger, message, error, data].some(matcher.test);
  const match = isMatchHidden && searchText(record).split('\n').find(matcher.test);
  const rest = [
    error && [' ', h('span.thrown', null, marked(error, matcher))],
    match && [' ', h('span.data', null, marked(oneLine(match.trim()), matcher))],
    data && [' ', h('span.data', null, marked(data, matcher))],
  ];
  if (request) return h('span.text.request', null, request, h('span.rest', null, rest));
  const text = h('span.message', null, marked(message, matcher));
  return h('span.text', { class: beat }, beat && icon(beat), text, rest);
}
