import type { LogEvent } from '../record/event.js';
import { comparison, fieldOf, type Test } from './expression-terms.js';
import { quoted } from './problems.js';

const MAX_TOKENS = 1000;
const MAX_DEPTH = 50;
const TOKEN = /'[^']*'|"[^"]*"|&&|\|\||[<>=!~]=|[()<>!]|[^\s()<>=!~&|]+|\S/g;

/** An operand after the first, and the operator before it. */
interface Link {
  isAnd: boolean;
  test: Test;
}

class ExpressionParser {
  constructor(private readonly tokens: string[]) {}

  parse(): Test {
    const test = this.sequence(0);
    const [extra] = this.tokens;
    if (extra) throw new Error(`the expression should end before ${quoted(extra)}`);
    return test;
  }

  /** As in log4j, && and || bind alike, from left to right. */
  private sequence(depth: number): Test {
    const first = this.operand(depth);
    const links: Link[] = [];
    for (;;) {
      const isAnd = this.skip('&&');
      if (!isAnd && !this.skip('||')) break;
      links.push({ isAnd, test: this.operand(depth) });
    }
    return (event: LogEvent) =>
      links.reduce(
        (soFar, { isAnd, test }) => (isAnd ? soFar && test(event) : soFar || test(event)),
        first(event),
      );
  }

  private operand(depth: number): Test {
    if (depth > MAX_DEPTH) throw new Error(`the expression is nested more than ${MAX_DEPTH} deep`);
    if (this.skip('!')) {
      const test = this.operand(depth + 1);
      return (event) => !test(event);
    }
    if (this.skip('(')) {
      const test = this.sequence(depth + 1);
      if (!this.skip(')')) throw new Error('a ( in the expression is not closed');
      return test;
    }
    const name = this.next();
    if (!this.skip('exists')) return comparison(name, this.next().toLowerCase(), this.next());
    const field = fieldOf(name);
    return (event) => !!field(event);
  }

  /** Moves past the next token if it is this one. */
  private skip(token: string): boolean {
    const isNext = this.tokens[0]?.toLowerCase() === token;
    if (isNext) this.tokens.shift();
    return isNext;
  }

  /** The next token, without its quotes. */
  private next(): string {
    const token = this.tokens.shift();
    if (token === undefined) throw new Error('the expression ends too early');
    return token.replace(/^(['"])(.*)\1$/s, '$2');
  }
}

/** Reads the language of ExpressionFilter, such as `LEVEL >= WARN && ( MSG ~= 'time out' )`. */
export function compileExpression(expression: string): Test {
  const tokens = expression.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS) throw new Error('the expression is too long');
  return new ExpressionParser(tokens).parse();
}
