import { MAX_RECORD_CHARS } from '../files/limits.js';
import { parseJson } from '../json-values.js';
import type { ReadRecord } from '../read-record.js';
import { blankRecord, type LineReader, type Reading, setLevel } from './reading.js';
import { errorOfTrace } from './throwable.js';
import { type XmlElement, xmlElements } from './xml.js';

const EVENT_START = '<log4j:event ';
const EVENT_END = '</log4j:event>';
const MARK = /<!\[CDATA\[|\]\]>|<log4j:event |<\/log4j:event>/g;
/** What stands around the events when they were made a whole document. */
const WRAPPING = /^\s*<(\?xml|!DOCTYPE|!ENTITY|\/?log4j:eventSet)|^\s*\]>\s*$/;

/** Whether a line begins an event of log4j's XML layout. */
export const isXmlEvent = (line: string): boolean =>
  /^\s*</.test(line) && line.includes(EVENT_START);

function addPart(record: ReadRecord, { name, attributes, text }: XmlElement): void {
  if (name === 'message') record.message = text;
  else if (name === 'NDC') record.ndc = text;
  else if (name === 'throwable') record.error = errorOfTrace(text);
  else if (name === 'locationInfo') {
    const { class: className, method, file, line } = Object.fromEntries(attributes);
    record.location = { className, method, file, line };
  } else if (name === 'data') {
    const { name: key = '', value = '' } = Object.fromEntries(attributes);
    const data = key === 'data' ? parseJson(value) : undefined;
    if (data === undefined) record.mdc = { ...record.mdc, [key]: value };
    else record.data = data;
  }
}

/** Reads log4j's XML layout: `log4j:event` elements with no root, the last of which may be cut off. */
export class XmlReader implements LineReader {
  /** The text of the event that has begun. */
  private event: string | undefined;
  private isInCdata = false;

  constructor(private readonly reading: Reading) {}

  describe(): { format: string } {
    return { format: 'log4j XML' };
  }

  read(line: string): void {
    let start = 0;
    for (const { 0: mark, index } of line.matchAll(MARK)) {
      if (mark === ']]>') this.isInCdata = false;
      else if (this.isInCdata) continue;
      else if (mark === EVENT_START || mark === EVENT_END) {
        this.take(line.slice(start, index));
        this.end();
        start = mark === EVENT_START ? index : index + mark.length;
        if (mark === EVENT_START) this.event = '';
      } else this.isInCdata = this.event !== undefined;
    }
    this.take(line.slice(start));
    if (this.event === undefined) return;
    this.event += '\n';
    if (this.event.length > MAX_RECORD_CHARS) this.end();
  }

  flush(isEnd: boolean): void {
    if (isEnd) this.end();
  }

  private take(text: string): void {
    if (this.event !== undefined) this.event += text;
    else if (!WRAPPING.test(text)) this.reading.addText(text);
  }

  private end(): void {
    const { reading, event: text } = this;
    this.event = undefined;
    this.isInCdata = false;
    if (text === undefined) return;
    const [event, ...parts] = xmlElements(text);
    if (event?.name !== 'event') return reading.addText(text.trimEnd());
    const { logger = '', timestamp, level = '', thread } = Object.fromEntries(event.attributes);
    const record = { ...blankRecord(), logger, thread };
    record.time = reading.timeText(reading.clock.fromEpoch(Number(timestamp), 'ms'));
    setLevel(record, reading.levels.read(level));
    for (const part of parts) addPart(record, part);
    reading.add(record);
  }
}
