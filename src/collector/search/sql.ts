/** Whatever comes from outside is one of these, and goes to the database as a parameter. */
export type SqlValue = string | number | readonly string[] | readonly number[];

/** A statement or a part of one, with its values apart from its text. */
export class Sql {
  constructor(
    private readonly texts: readonly string[],
    private readonly values: readonly (SqlValue | Sql)[],
  ) {}

  /** The text, with what `bind` gives in the place of each value. A list is the right side of `IN`. */
  render(bind: (value: SqlValue) => string): string {
    const parts = this.values.map((it) => (it instanceof Sql ? it.render(bind) : bind(it)));
    return this.texts.map((text, index) => text + (parts[index] ?? '')).join('');
  }
}

export const sql = (texts: TemplateStringsArray, ...values: (SqlValue | Sql)[]): Sql =>
  new Sql(texts, values);

/** SQL text of our own, such as a table's checked name. */
export const raw = (text: string): Sql => new Sql([text], []);

type Optional = Sql | false | undefined;

function joined(operator: string, conditions: Optional[], otherwise: string): Sql {
  const given = conditions.filter((it) => it instanceof Sql);
  if (!given.length) return raw(otherwise);
  return new Sql(['((', ...given.slice(1).map(() => `) ${operator} (`), '))'], given);
}

export const allOf = (...conditions: Optional[]): Sql => joined('AND', conditions, '1 = 1');
export const anyOf = (...conditions: Optional[]): Sql => joined('OR', conditions, '1 = 0');
