import type { ComponentChildren, VNode } from 'preact';
import { asText, isObject } from '../../reading/json-values.js';
import type { Matcher } from '../../reading/query/matcher.js';
import { searchText } from '../../reading/query/search-text.js';
import { eventKindOf } from '../../reading/view/events.js';
import { errorHeadline } from '../../reading/view/problems.js';
import type { LogRecord } from '../../record/record.js';
import { classes, duration, oneLine } from './format.js';
import { Icon } from './icon.js';

const MAX_MARKED_CHARS = 2000;
const MAX_PREVIEW_FIELDS = 12;
const REQUEST = /^(\S+ )([a-z][\w+.-]*:\/\/[^/\s]*)?(\S*)((?: \(\S+\))? \S+)$/;

/** Text with the search's matches marked, as far as it is quick to find them. */
export function Marked({ text, matcher }: { text: string; matcher?: Matcher }): VNode {
  const pieces: (string | VNode)[] = [];
  let at = 0;
  for (const [start, end] of matcher?.spans(text.slice(0, MAX_MARKED_CHARS)) ?? []) {
    pieces.push(text.slice(at, start), <mark>{text.slice(start, end)}</mark>);
    at = end;
  }
  return (
    <>
      {pieces}
      {text.slice(at)}
    </>
  );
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
export function RecordText({ record, matcher }: { record: LogRecord; matcher?: Matcher }): VNode {
  const marked = (text: string): VNode => <Marked text={oneLine(text)} matcher={matcher} />;
  const kind = eventKindOf(record);
  const message = oneLine(record.message);
  const headline = oneLine(errorHeadline(record.error));
  const error = message.includes(headline) || headline.endsWith(`: ${message}`) ? '' : headline;
  const data = kind ? '' : oneLine(preview(record));
  const isMatchHidden = matcher && ![record.logger, message, error, data].some(matcher.test);
  const match = isMatchHidden && searchText(record).split('\n').find(matcher.test);
  const aside = (name: string, text: string | false | undefined): ComponentChildren =>
    text && [' ', <span class={name}>{marked(text)}</span>];
  const rest = [aside('thrown', error), aside('data', match && match.trim()), aside('data', data)];

  const request = kind === 'request' ? REQUEST.exec(record.message) : null;
  if (!request) {
    return (
      <span class={classes('text', kind)}>
        {kind && <Icon name={kind} />}
        <span class="message">{marked(record.message)}</span>
        {rest}
      </span>
    );
  }
  // Where room is short, the origin gives way first, then the path, and the status never.
  const [, method = '', origin, path = '', status = ''] = request;
  const tookMs = isObject(record.data) && record.data.duration;
  return (
    <span class="text request">
      <span class="message request-line" title={message}>
        <span class="method">{marked(method)}</span>
        {origin && <span class="origin">{marked(origin.replace(/^https:\/\//, ''))}</span>}
        <span class="path">{marked(path)}</span>
        <b class="status">{marked(status)}</b>
      </span>
      {typeof tookMs === 'number' && <span class="took">{duration(tookMs)}</span>}
      <span class="rest">{rest}</span>
    </span>
  );
}
