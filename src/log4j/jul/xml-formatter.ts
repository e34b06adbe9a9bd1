import { errorLines } from '../../layouts/error-lines.js';
import { escapeMarkup } from '../../layouts/escape-markup.js';
import type { LogEvent } from '../../record/event.js';
import { isoTime } from '../../record/iso-time.js';
import type { Layout } from '../../record/layout.js';
import { julLoggerName, julName } from './levels.js';

const HEAD =
  '<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n<!DOCTYPE log SYSTEM "logger.dtd">\n<log>\n';
/** The id of Java's main thread. */
const THREAD = 1;
const FRAME_START = '\tat ';

function element(name: string, content: string | number): string {
  const escaped = escapeMarkup(`${content}`).replaceAll('&quot;', '"');
  // XML forbids most control characters, and one of them would spoil the whole file.
  return `<${name}>${escaped.replace(/(?![\t\n\r\x7f-\x9f])\p{Cc}/gu, '\ufffd')}</${name}>`;
}

const nested = (name: string, lines: string[]): string[] => [
  `<${name}>`,
  ...lines.map((line) => `  ${line}`),
  `</${name}>`,
];

/** From `name (url:1:2)`, `name@url:1:2` or `url:1:2`. The script stands for the class. */
function frame(text: string): string[] {
  const [, method = '', place = text] = /^(.*?)(?: \(|@)(.*?)\)?$/.exec(text) ?? [];
  const [, script = place, line] = /^(.*):(\d+):\d+$/.exec(place) ?? [];
  const lines = [element('class', script), element('method', method)];
  return nested('frame', line ? [...lines, element('line', line)] : lines);
}

/** As in Java, causes are left out. */
function exception(event: LogEvent): string[] {
  const lines = errorLines(event);
  if (!lines.length) return [];
  const firstCause = lines.findIndex((line) => /^(Caused by|\tSuppressed): /.test(line));
  const own = firstCause > 0 ? lines.slice(0, firstCause) : lines;
  const title = own.filter((line) => !line.startsWith(FRAME_START)).join('\n');
  const frames = own.filter((line) => line.startsWith(FRAME_START));
  return nested('exception', [
    element('message', title),
    ...frames.flatMap((line) => frame(line.slice(FRAME_START.length))),
  ]);
}

/** java.util.logging's XMLFormatter, as of Java 9. */
export function xmlFormatter(): Layout {
  const layout: Layout = (event) => {
    const lines = nested('record', [
      element('date', isoTime(event.time).replace('.000', '')),
      element('millis', event.time),
      element('sequence', event.sequence - 1),
      element('logger', julLoggerName(event.logger)),
      element('level', julName(event.level)),
      element('thread', THREAD),
      element('message', event.message),
      ...exception(event),
    ]);
    return `${lines.join('\n')}\n`;
  };
  layout.header = () => HEAD;
  layout.footer = () => '</log>\n';
  return layout;
}
