import type { LogEvent } from '../record/event.js';
import type { Layout } from '../record/layout.js';
import { quote } from '../record/quote.js';
import { isSourceOf, type Source, sourceOf } from '../record/source.js';
import { lineCompleter } from '../record/wire-line.js';

/** One JSON object a line, in the wire format. */
export function jsonLayout(): Layout {
  const complete = lineCompleter();
  let source: Source | undefined;
  let lastMessage: string | undefined;
  let quotedMessage = '';

  function brief(event: LogEvent): string {
    if (event.message !== lastMessage) {
      lastMessage = event.message;
      quotedMessage = `${quote(event.message)}\t`;
    }
    let text = quotedMessage;
    if (event.mdcJson) text += `,"mdc":${event.mdcJson}`;
    if (event.ndc) text += `,"ndc":${quote(event.ndc)}`;
    if (event.dataJson) text += `,"data":${event.dataJson}`;
    if (event.errorJson) text += `,"error":${event.errorJson}`;
    return text;
  }

  const layout: Layout = (event) => {
    if (!source || !isSourceOf(source, event)) source = sourceOf(event, true);
    return complete(source, event.sequence, event.time, brief(event));
  };
  layout.wireFormat = true;
  layout.brief = brief;
  return layout;
}
