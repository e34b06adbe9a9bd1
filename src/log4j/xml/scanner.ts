import { Log4jError } from '../problems.js';

/** A place in a text, which moves forward by sticky patterns and knows its line. */
export class Scanner {
  private at = 0;

  /** An entity's text has no lines of its own, so it stays on the `line` of its reference. */
  constructor(
    private readonly text: string,
    public line = 1,
    private readonly countsLines = true,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** Moves past what the pattern matches here, if it does. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (!match) return undefined;
    this.at = pattern.lastIndex;
    if (this.countsLines) this.line += match[0].split('\n').length - 1;
    return match;
  }

  fail(reason: string, line = this.line): never {
    throw new Log4jError(reason, line);
  }
}
