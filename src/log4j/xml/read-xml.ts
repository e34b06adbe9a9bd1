// Gzipped, this reader is 2 kB of an app's bundle. saxes is 8 kB, and reads no DOCTYPE's entities.
// DOMParser gives no lines, and is missing in workers and in Node.
import { quoted, type Reporter } from '../problems.js';
import { Entities, MAX_DEPTH } from './entities.js';
import { Scanner } from './scanner.js';

/** An element. Its name and its attributes' names are in lower case. Text is left out. */
export interface XmlElement {
  name: string;
  line: number;
  attributes: Map<string, string>;
  children: XmlElement[];
}

const START_TAG = /<([\p{L}_:][\p{L}\p{N}_:.-]*)/uy;
const END_TAG = /<\/([\p{L}\p{N}_:.-]+)\s*>/uy;
const ATTRIBUTE = /\s+([\p{L}_:][\p{L}\p{N}_:.-]*)\s*=\s*(?:"([^"<]*)"|'([^'<]*)')/uy;
const TAG_END = /\s*\/?>/y;
const DOCTYPE = /<!DOCTYPE/iy;
const IGNORED = /\s+|<!--[^]*?-->|<\?[^]*?\?>|<!\[CDATA\[[^]*?\]\]>/y;
const TEXT = /[^<\n]+/y;

class TreeBuilder {
  private root: XmlElement | undefined;
  /** The elements whose end tags are still to come, outermost first. */
  private readonly open: XmlElement[] = [];

  constructor(private readonly entities: Entities) {}

  readDocument(scanner: Scanner): XmlElement {
    this.readContent(scanner);
    const unclosed = this.open.at(-1);
    if (unclosed) scanner.fail(`<${unclosed.name}> is not closed`, unclosed.line);
    return this.root ?? scanner.fail('there is no root element');
  }

  private readContent(scanner: Scanner): void {
    while (!scanner.isAtEnd) this.readNext(scanner);
  }

  private readNext(scanner: Scanner): void {
    if (scanner.take(IGNORED)) return;
    if (scanner.take(DOCTYPE)) return this.entities.readDoctype(scanner);
    const [, opened] = scanner.take(START_TAG) ?? [];
    if (opened) return this.readElement(opened.toLowerCase(), scanner);
    const [, closed] = scanner.take(END_TAG) ?? [];
    if (closed) return this.closeElement(closed, scanner);
    const [text] = scanner.take(TEXT) ?? [];
    if (text) return this.readText(text, scanner);
    scanner.fail(scanner.take(/<!--/y) ? 'the comment is not closed' : 'a tag is broken');
  }

  private readElement(name: string, scanner: Scanner): void {
    const parent = this.open.at(-1);
    if (!parent && this.root) scanner.fail(`<${name}> comes after the root element`);
    if (this.open.length >= MAX_DEPTH) {
      scanner.fail(`elements are nested more than ${MAX_DEPTH} deep`);
    }
    const { line } = scanner;
    const element: XmlElement = {
      name,
      line,
      attributes: this.readAttributes(scanner),
      children: [],
    };
    if (parent) parent.children.push(element);
    else this.root = element;
    const [end] =
      scanner.take(TAG_END) ??
      scanner.fail(
        `the tag <${name}> is broken: it needs name="value" pairs with no < in them, then >`,
      );
    if (!end.endsWith('/>')) this.open.push(element);
  }

  private readAttributes(scanner: Scanner): Map<string, string> {
    const attributes = new Map<string, string>();
    const valueOf = (raw: string): string =>
      this.entities.replace(raw.replace(/[\t\n]/g, ' '), scanner, valueOf);
    for (;;) {
      const [, name, doubleQuoted, singleQuoted = ''] = scanner.take(ATTRIBUTE) ?? [];
      if (!name) return attributes;
      const key = name.toLowerCase();
      if (attributes.has(key)) scanner.fail(`the attribute ${quoted(key)} is given twice`);
      attributes.set(key, valueOf(doubleQuoted ?? singleQuoted));
    }
  }

  private closeElement(name: string, scanner: Scanner): void {
    const element = this.open.pop() ?? scanner.fail(`</${name}> closes nothing`);
    if (element.name !== name.toLowerCase()) {
      scanner.fail(`</${name}> does not close <${element.name}> of line ${element.line}`);
    }
  }

  /** Text counts only for its entities, which may hold elements. */
  private readText(text: string, scanner: Scanner): void {
    if (!this.open.length) scanner.fail(`the text ${quoted(text)} is outside the root element`);
    this.entities.replace(text, scanner, (content) => {
      this.readContent(new Scanner(content, scanner.line, false));
      return '';
    });
  }
}

/** Reads XML into its root element. Nothing outside the text is ever read. */
export function readXml(text: string, reporter: Reporter): XmlElement {
  return new TreeBuilder(new Entities(reporter)).readDocument(new Scanner(text));
}
