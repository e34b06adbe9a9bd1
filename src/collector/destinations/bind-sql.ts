import { patternLayout } from '../../layouts/pattern-layout.js';
import { invalid } from '../../options/check.js';
import type { Layout } from '../../record/layout.js';

/** A quoted name, a string, or a conversion that stands alone. */
const TOKEN = /"[^"]*"|'((?:[^']|'')*)'|(%-?\d*(?:\.\d+)?[a-zA-Z]+(?:\{[^}]*\})*)/g;

/**
 * log4j pastes a record's text into the statement, which lets a message run SQL. Here each string
 * with a conversion in it becomes a parameter.
 */
export function toStatement(sql: string): { text: string; parameters: Layout[] } {
  const parameters: Layout[] = [];
  const text = sql.replace(TOKEN, (token, quoted?: string, bare?: string) => {
    const pattern = quoted?.replaceAll("''", "'") ?? bare;
    if (!pattern?.includes('%')) return token;
    // `%throwable{0}` keeps the stack from following every column.
    return `$${parameters.push(patternLayout(`${pattern}%throwable{0}`))}`;
  });
  if (!parameters.length)
    invalid('postgres.sql', sql, "a statement with conversions, such as '%m'");
  return { text, parameters };
}
