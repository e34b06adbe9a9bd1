import { MAX_RECORD_CHARS } from '../../files/limits.js';
import type { LineReader, Reading } from '../reading.js';
import { xmlElements } from './xml-elements.js';
import type { XmlLayout } from './xml-layouts.js';

const CDATA_START = '<![CDATA[';
const CDATA_END = ']]>';
/** What stands around the events when they were made a whole document. */
const WRAPPING = /^\s*(<(\?xml|!DOCTYPE|!ENTITY|\/?(log4j:eventSet|Events|log)\b)|\]>\s*$)/;

/** Reads a logger's XML: events with or without a root, the last of which may be cut off. */
export class XmlReader implements LineReader {
  private readonly marks: RegExp;
  /** The text of the event that has begun. */
  private event: string | undefined;
  private isInCdata = false;

  constructor(
    private readonly reading: Reading,
    private readonly layout: XmlLayout,
  ) {
    const { tag } = layout;
    this.marks = new RegExp(String.raw`<!\[CDATA\[|\]\]>|<${tag}(?![^\s>])|</${tag}>`, 'g');
  }

  describe(): { format: string } {
    return { format: this.layout.format };
  }

  read(line: string): void {
    let start = 0;
    for (const { 0: mark, index } of line.matchAll(this.marks)) {
      if (mark === CDATA_END) this.isInCdata = false;
      else if (this.isInCdata) continue;
      else if (mark === CDATA_START) this.isInCdata = this.event !== undefined;
      else {
        const isOpening = !mark.startsWith('</');
        this.take(line.slice(start, index));
        this.end();
        start = isOpening ? index : index + mark.length;
        if (isOpening) this.event = '';
      }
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
    const { reading, layout, event: text } = this;
    this.event = undefined;
    this.isInCdata = false;
    if (text === undefined) return;
    const [event, ...parts] = xmlElements(text);
    const isEvent = event?.name === layout.tag.replace(/.*:/, '');
    if (isEvent) reading.add(layout.toRecord(event, parts, reading));
    else reading.addText(text.trimEnd());
  }
}
