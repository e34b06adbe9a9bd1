import { checkKeys, checkType } from '../options/check.js';
import { pageState } from '../platform/page-state.js';
import type { LogEvent } from '../record/event.js';
import type { Layout } from '../record/layout.js';
import { DEBUG, WARN } from '../record/level.js';
import { dateFormat } from '../rolling/date-format.js';
import { errorLines } from './error-lines.js';
import { escapeMarkup } from './escape-markup.js';
import { locationOf } from './location.js';
import { threadName } from './thread-name.js';
import { timeZone } from './time-zone.js';

/** The options of `htmlLayout`. */
export interface HtmlLayoutOptions {
  title?: string;
  /** Adds a column with the caller's file and line. */
  location?: boolean;
}

function levelCell({ level }: LogEvent): string {
  const name = escapeMarkup(level.name);
  if (level.value === DEBUG.value) return `<font color="#339933">${name}</font>`;
  return level.value < WARN.value ? name : `<font color="#993300"><strong>${name}</strong></font>`;
}

function rows(event: LogEvent, withLocation?: boolean): string {
  const thread = escapeMarkup(threadName());
  const logger = escapeMarkup(event.logger);
  const place = withLocation && locationOf(event);
  const trace = errorLines(event).map(escapeMarkup).join('\n<br>&nbsp;&nbsp;&nbsp;&nbsp;');
  return [
    '\n<tr>',
    `<td>${event.time - pageState().startTime}</td>`,
    `<td title="${thread} thread">${thread}</td>`,
    `<td title="Level">${levelCell(event)}</td>`,
    `<td title="${logger} category">${logger}</td>`,
    place && `<td>${escapeMarkup(place.file)}:${place.line}</td>`,
    `<td title="Message">${escapeMarkup(event.message)}</td>`,
    '</tr>',
    event.ndc &&
      `<tr><td bgcolor="#EEEEEE" style="font-size : xx-small;" colspan="6" title="Nested Diagnostic Context">NDC: ${escapeMarkup(event.ndc)}</td></tr>`,
    trace &&
      `<tr><td bgcolor="#993300" style="color:White; font-size : xx-small;" colspan="6">${trace}\n</td></tr>`,
  ]
    .map((line) => (line ? `${line}\n` : ''))
    .join('');
}

/** A table with a row for each record, in the markup of log4j's HTMLLayout. */
export function htmlLayout(options: HtmlLayoutOptions = {}): Layout {
  checkKeys('htmlLayout', options, 'title location');
  const { title = 'Log4J Log Messages', location } = options;
  checkType('title', title, 'string');
  const columns = [
    'Time',
    'Thread',
    'Level',
    'Category',
    ...(location ? ['File:Line'] : []),
    'Message',
  ];
  const formatTime = dateFormat('EEE MMM dd HH:mm:ss z yyyy', timeZone());
  const layout: Layout = (event) => rows(event, location);
  layout.needsLocation = location;
  layout.header =
    () => `<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN" "http://www.w3.org/TR/html4/loose.dtd">
<html>
<head>
<title>${escapeMarkup(title)}</title>
<style type="text/css">
<!--
body, table {font-family: arial,sans-serif; font-size: x-small;}
th {background: #336699; color: #FFFFFF; text-align: left;}
-->
</style>
</head>
<body bgcolor="#FFFFFF" topmargin="6" leftmargin="6">
<hr size="1" noshade>
Log session start time ${formatTime(Date.now())}<br>
<br>
<table cellspacing="0" cellpadding="4" border="1" bordercolor="#224466" width="100%">
<tr>
${columns.map((column) => `<th>${column}</th>\n`).join('')}</tr>
`;
  layout.footer = () => '</table>\n<br>\n</body></html>';
  return layout;
}
