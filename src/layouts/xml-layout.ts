import { checkKeys } from '../options/check.js';
import type { Layout } from '../record/layout.js';
import { errorLines } from './error-lines.js';
import { escapeMarkup } from './escape-markup.js';
import { locationOf } from './location.js';
import { mdcEntries } from './mdc-text.js';
import { threadName } from './thread-name.js';

/** The options of `xmlLayout`. */
export interface XmlLayoutOptions {
  /** Adds the caller's place. */
  location?: boolean;
  /** Adds the MDC, and the record's data under the name `data`. */
  properties?: boolean;
}

const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const attributes = (values: Record<string, string | number>): string =>
  Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeMarkup(`${value}`)}"`)
    .join('');

const textElement = (name: string, text: string): string =>
  `<log4j:${name}><![CDATA[${text.replaceAll(']]>', ']]>]]&gt;<![CDATA[')}]]></log4j:${name}>`;

/** A `log4j:event` element for each record, as log4j's XMLLayout writes and Chainsaw reads. */
export function xmlLayout(options: XmlLayoutOptions = {}): Layout {
  checkKeys('xmlLayout', options, 'location properties');
  const layout: Layout = (event) => {
    const { logger, time, level, ndc, errorJson, dataJson } = event;
    const lines = [
      `<log4j:event${attributes({ logger, timestamp: time, level: level.name, thread: threadName() })}>`,
      textElement('message', event.message),
    ];
    if (ndc) lines.push(textElement('NDC', ndc));
    if (errorJson) lines.push(textElement('throwable', `${errorLines(event).join('\r\n')}\r\n`));
    if (options.location) {
      const { className, method, file, line } = locationOf(event);
      lines.push(`<log4j:locationInfo${attributes({ class: className, method, file, line })}/>`);
    }
    if (options.properties && (event.mdc || dataJson)) {
      const entries = mdcEntries(event);
      if (dataJson) entries.push(['data', dataJson]);
      lines.push(
        '<log4j:properties>',
        ...entries.map(([name, value]) => `<log4j:data${attributes({ name, value })}/>`),
        '</log4j:properties>',
      );
    }
    return `${lines.join('\r\n')}\r\n</log4j:event>\r\n\r\n`.replace(NOT_XML, '\ufffd');
  };
  layout.needsLocation = options.location;
  return layout;
}
