import { MAX_SOURCE_BYTES } from './decode.js';
import { Log4jError, quoted, type Reporter } from './problems.js';

/** An element. Its name and its attributes' names are in lower case. Text is left out. */
export interface XmlElement {
  name: string;
  line: number;
  attributes: Map<string, string>;
  children: XmlElement[];
}

const MAX_DEPTH = 50;
const PREDEFINED: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const NAME = String.raw`[\p{L}_:][\p{L}\p{N}_:.-]*`;

/**
 * Reads XML into its root element. DOMParser would do, but it gives no lines and is missing in
 * workers and in Node. Nothing outside the text is ever read.
 */
export function readXml(text: string, reporter: Reporter): XmlElement {
  const startTag = RegExp(`<(${NAME})`, 'uy');
  const endTag = RegExp(String.raw`</(${NAME})\s*>`, 'uy');
  const attribute = RegExp(String.raw`\s+(${NAME})\s*=\s*(?:"([^"<]*)"|'([^'<]*)')`, 'uy');
  /** An external entity has no value. */
  const entities = new Map<string, string | undefined>();
  const top: XmlElement = { name: '', line: 1, attributes: new Map(), children: [] };
  const open = [top];
  let charsLeft = MAX_SOURCE_BYTES;
  let line = 1;

  function fail(reason: string, at = line): never {
    throw new Log4jError(reason, at);
  }

  /** Replaces references. `use` reads a declared entity's text. */
  function resolve(
    raw: string,
    path: string[],
    use: (text: string, path: string[]) => string,
  ): string {
    return raw.replace(/&(?:([^\s&;]+);)?/g, (_, name?: string) => {
      if (!name) fail('an & must be written as &amp;');
      if (Object.hasOwn(PREDEFINED, name)) return PREDEFINED[name]!;
      const code = /^#(\d+|x[\da-f]+)$/i.test(name) ? Number(name.replace('#', '0')) : 0;
      if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
      if (!entities.has(name)) fail(`the entity ${quoted(name)} is not declared`);
      if (path.includes(name)) fail(`the entity ${quoted(name)} refers to itself`);
      const value = entities.get(name);
      if (path.length > MAX_DEPTH || (charsLeft -= 10 + (value?.length ?? 0)) < 0) {
        fail('the entities expand to more than 1 MB');
      }
      if (value !== undefined) return use(value, [...path, name]);
      reporter.warn(line, `the outside entity ${quoted(name)} is never fetched; paste its text in`);
      return '';
    });
  }

  const attributeValue = (raw: string, path: string[]): string =>
    resolve(raw.replace(/[\t\n]/g, ' '), path, attributeValue);

  /** Reads the document, or the text of the entity at the end of `path`. */
  function readContent(source: string, path: string[]): string {
    let at = 0;

    function take(pattern: RegExp): RegExpExecArray | null {
      pattern.lastIndex = at;
      const match = pattern.exec(source);
      if (match) {
        at = pattern.lastIndex;
        if (!path.length) line += match[0].split('\n').length - 1;
      }
      return match;
    }

    function readDoctype(): void {
      const start = line;
      let inSubset = false;
      for (;;) {
        const entity = take(/<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')?/y);
        if (entity && !entities.has(entity[1]!)) entities.set(entity[1]!, entity[2] ?? entity[3]);
        const [token] =
          entity ??
          take(/<!--[^]*?-->|"[^"]*"|'[^']*'|[^<>"'[\]]+|<(?!!--)|[>[\]]/y) ??
          fail('the DOCTYPE is not closed', start);
        if (token === '[' || token === ']') inSubset = token === '[';
        else if (token === '>' && !inSubset) return;
      }
    }

    function readElement(name: string): void {
      const element: XmlElement = { name, line, attributes: new Map(), children: [] };
      if (open.length === 1 && top.children.length) fail(`<${name}> comes after the root element`);
      if (open.length > MAX_DEPTH) fail(`elements are nested more than ${MAX_DEPTH} deep`);
      open.at(-1)!.children.push(element);
      for (let match; (match = take(attribute));) {
        const key = match[1]!.toLowerCase();
        if (element.attributes.has(key)) fail(`the attribute ${quoted(key)} is given twice`);
        element.attributes.set(key, attributeValue(match[2] ?? match[3]!, path));
      }
      const [end] =
        take(/\s*\/?>/y) ??
        fail(`the tag <${name}> is broken: it needs name="value" pairs with no < in them, then >`);
      if (!end.endsWith('/>')) open.push(element);
    }

    while (at < source.length) {
      let match;
      if (take(/\s+|<!--[^]*?-->|<\?[^]*?\?>|<!\[CDATA\[[^]*?\]\]>/y)) continue;
      if (take(/<!DOCTYPE/iy)) readDoctype();
      else if ((match = take(startTag))) readElement(match[1]!.toLowerCase());
      else if ((match = take(endTag))) {
        const { name, line: from } = open.pop()!;
        if (!name) fail(`</${match[1]}> closes nothing`);
        if (name !== match[1]!.toLowerCase())
          fail(`</${match[1]}> does not close <${name}> of line ${from}`);
      } else if ((match = take(/[^<\n]+/y))) {
        if (open.length === 1) fail(`the text ${quoted(match[0])} is outside the root element`);
        resolve(match[0], path, readContent);
      } else fail(source.startsWith('<!--', at) ? 'the comment is not closed' : 'a tag is broken');
    }
    return '';
  }

  readContent(text, []);
  const unclosed = open.at(-1)!;
  if (unclosed !== top) fail(`<${unclosed.name}> is not closed`, unclosed.line);
  return top.children[0] ?? fail('there is no root element');
}
