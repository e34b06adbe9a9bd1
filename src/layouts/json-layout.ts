import type { Layout } from '../loggers/appender.js';
import type { LogEvent } from '../record/event.js';
import { quote } from '../record/quote.js';
import { lineCompleter } from '../record/wire-line.js';

/** One JSON object a line, in the wire format. */
export function jsonLayout(): Layout {
  const complete = lineCompleter();
  let message: string | undefined;
  let quoted = '';

  function brief(event: LogEvent): string {
    if (message !== event.message) quoted = `${quote((message = event.message))}\t`;
    let text = quoted;
    if (event.mdcJson) text += `,"mdc":${event.mdcJson}`;
    if (event.ndc) text += `,"ndc":${quote(event.ndc)}`;
    if (event.dataJson) text += `,"data":${event.dataJson}`;
    if (event.errorJson) text += `,"error":${event.errorJson}`;
    return text;
  }

  const layout: Layout = (event) =>
    complete(
      [event.writer, event.session, event.logger, event.level.name],
      event.sequence,
      event.time,
      brief(event),
    );
  layout.wireFormat = true;
  layout.brief = brief;
  return layout;
}
