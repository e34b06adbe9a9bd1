import { MAX_SOURCE_BYTES } from '../decode.js';
import { quoted, type Reporter } from '../problems.js';
import type { Scanner } from './scanner.js';

export const MAX_DEPTH = 50;
/** What a reference costs besides its text, so that empty entities can't multiply without end. */
const REFERENCE_CHARS = 10;
const MAX_CODE_POINT = 0x10ffff;
const PREDEFINED: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

const DECLARATION = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')?/y;
const DOCTYPE_TOKEN = /<!--[^]*?-->|"[^"]*"|'[^']*'|[^<>"'[\]]+|<(?!!--)|[>[\]]/y;

/** The character of `&lt;`, `&#60;` or `&#x3c;`. */
function characterOf(name: string): string | undefined {
  if (Object.hasOwn(PREDEFINED, name)) return PREDEFINED[name];
  const code = /^#(\d+|x[\da-f]+)$/i.test(name) ? Number(name.replace('#', '0')) : 0;
  return code > 0 && code <= MAX_CODE_POINT ? String.fromCodePoint(code) : undefined;
}

/** The entities that a document declares, and the limits on their expansion. */
export class Entities {
  /** An external entity has no text. */
  private readonly texts = new Map<string, string | undefined>();
  /** The entities that are being expanded, one inside the other. */
  private readonly path: string[] = [];
  private charsLeft = MAX_SOURCE_BYTES;

  constructor(private readonly reporter: Reporter) {}

  /** Reads the rest of a `<!DOCTYPE`, and keeps its entities. The first of a name counts. */
  readDoctype(scanner: Scanner): void {
    const firstLine = scanner.line;
    let isInSubset = false;
    for (;;) {
      const [, name, doubleQuoted, singleQuoted] = scanner.take(DECLARATION) ?? [];
      if (name) {
        if (!this.texts.has(name)) this.texts.set(name, doubleQuoted ?? singleQuoted);
        continue;
      }
      const [token] =
        scanner.take(DOCTYPE_TOKEN) ?? scanner.fail('the DOCTYPE is not closed', firstLine);
      if (token === '>' && !isInSubset) return;
      if (token === '[' || token === ']') isInSubset = token === '[';
    }
  }

  /** Replaces the references in `raw`. `read` gives what a declared entity's text stands for. */
  replace(raw: string, scanner: Scanner, read: (text: string) => string): string {
    return raw.replace(/&(?:([^\s&;]+);)?/g, (_, name?: string) => {
      if (!name) return scanner.fail('an & must be written as &amp;');
      return characterOf(name) ?? this.expand(name, scanner, read);
    });
  }

  private expand(name: string, scanner: Scanner, read: (text: string) => string): string {
    if (!this.texts.has(name)) scanner.fail(`the entity ${quoted(name)} is not declared`);
    if (this.path.includes(name)) scanner.fail(`the entity ${quoted(name)} refers to itself`);
    if (this.path.length >= MAX_DEPTH) {
      scanner.fail(`entities are nested more than ${MAX_DEPTH} deep`);
    }
    const text = this.texts.get(name);
    this.charsLeft -= REFERENCE_CHARS + (text?.length ?? 0);
    if (this.charsLeft < 0) scanner.fail('the entities expand to more than 1 MB');
    if (text === undefined) {
      const problem = `the outside entity ${quoted(name)} is never fetched; paste its text in`;
      this.reporter.warn(scanner.line, problem);
      return '';
    }
    this.path.push(name);
    const value = read(text);
    this.path.pop();
    return value;
  }
}
