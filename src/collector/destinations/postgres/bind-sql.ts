import { patternLayout } from '../../../layouts/pattern-layout.js';
import { invalid } from '../../../options/check.js';
import type { Layout } from '../../../record/layout.js';

/** A quoted name, a string with any date type before it, or a conversion that stands alone. */
const TOKEN =
  /"[^"]*"|(?:\b(timestamptz|timestamp|date|time)\s+)?'((?:[^']|'')*)'|(%-?\d*(?:\.\d+)?[a-z]+(?:\{[^}]*\})*)/gi;

/** One value of a statement. */
export interface Parameter {
  pattern: string;
  layout: Layout;
}

/** A statement with `$1`, `$2` and so on. */
export interface Statement {
  text: string;
  parameters: Parameter[];
}

/**
 * log4j pastes a record's text into the statement, which lets a message run SQL. Here each string
 * with a conversion in it becomes a parameter.
 */
export function toStatement(sql: string): Statement {
  const parameters: Parameter[] = [];
  const text = sql.replace(TOKEN, (token, type?: string, quoted?: string, bare?: string) => {
    const pattern = quoted?.replaceAll("''", "'") ?? bare;
    if (!pattern?.includes('%')) return token;
    // `%throwable{0}` keeps the stack from following every column.
    parameters.push({ pattern, layout: patternLayout(`${pattern}%throwable{0}`) });
    // Only a literal may follow a type's name.
    return type ? `$${parameters.length}::${type}` : `$${parameters.length}`;
  });
  if (!parameters.length) {
    invalid('postgres.sql', sql, "a statement with conversions, such as '%m'");
  }
  return { text, parameters };
}
