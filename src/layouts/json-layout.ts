import type { Layout } from '../core/appender.js';
import type { LogEvent } from '../core/event.js';
import { quote } from '../core/serialise.js';

/** One JSON object a line, in the wire format. */
export function jsonLayout(): Layout {
  // Neighbouring records mostly share their millisecond, level and logger, so that part is kept.
  let last: LogEvent | undefined;
  let second: number | undefined;
  let secondText = '';
  let middle = '';

  const layout: Layout = (event) => {
    const { time, level, logger, mdcJson, ndc, dataJson, errorJson } = event;
    if (time !== last?.time || level !== last.level || logger !== last.logger) {
      if (second !== (second = Math.floor(time / 1000)))
        secondText = new Date(time).toISOString().slice(0, -4);
      const milliseconds = `${1000 + Math.floor(time - second * 1000)}`.slice(1);
      middle = `","time":"${secondText}${milliseconds}Z","level":${quote(level.name)},"logger":${quote(logger)},"message":`;
      last = { time, level, logger } as LogEvent;
    }
    let line = `{"id":"${event.writer}:${event.sequence}${middle}${quote(event.message)},"session":"${event.session}"`;
    if (mdcJson) line += `,"mdc":${mdcJson}`;
    if (ndc) line += `,"ndc":${quote(ndc)}`;
    if (dataJson) line += `,"data":${dataJson}`;
    if (errorJson) line += `,"error":${errorJson}`;
    return `${line}}\n`;
  };
  layout.wireFormat = true;
  return layout;
}
