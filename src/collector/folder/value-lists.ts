/** The sessions that had a value, by their numbers. A set while it grows, and an array once saved. */
type Sessions = Set<number> | number[];

/** `ValueLists` as JSON. A field that has too many values to list has null. */
export type SavedValueLists = [field: string, values: [string, number[]][] | null][];

const MAX_FIELDS = 200;
const MAX_TEXT_CHARS = 200;
/** A field with more values than this, and two for each session, is like a request's id. */
const SPARE_VALUES = 1000;

/** Which sessions of one file had which level, logger, release, error or MDC value. */
export class ValueLists {
  private readonly fields: Map<string, Map<string, Sessions> | null>;
  private sessionCount = 0;

  constructor(saved: SavedValueLists = []) {
    this.fields = new Map(saved.map(([field, values]) => [field, values && new Map(values)]));
  }

  add(field: string, value: string, session: number): void {
    const values = this.valuesOf(field);
    if (!values) return;
    const sessions = values.get(value);
    if (sessions instanceof Set) sessions.add(session);
    else if (sessions) values.set(value, new Set([...sessions, session]));
    else {
      this.sessionCount = Math.max(this.sessionCount, session + 1);
      const fits =
        value.length <= MAX_TEXT_CHARS && values.size < SPARE_VALUES + 2 * this.sessionCount;
      if (fits) values.set(value, new Set([session]));
      else this.fields.set(field, null);
    }
  }

  /** The field's values, or undefined if they aren't all known. */
  values(field: string): string[] | undefined {
    return this.isListed(field) ? [...(this.fields.get(field)?.keys() ?? [])] : undefined;
  }

  /** The sessions that had any of the values, or undefined if only the records can tell. */
  sessionsWith(field: string, values: readonly string[] | undefined): Set<number> | undefined {
    if (!values || !this.isListed(field)) return undefined;
    const lists = this.fields.get(field);
    return new Set(values.flatMap((value) => [...(lists?.get(value) ?? [])]));
  }

  toJSON(): SavedValueLists {
    return Array.from(this.fields, ([field, values]) => [
      field,
      values && Array.from(values, ([value, sessions]) => [value, [...sessions]]),
    ]);
  }

  private hasRoomFor(field: string): boolean {
    return this.fields.size < MAX_FIELDS && field.length <= MAX_TEXT_CHARS;
  }

  /** A field that no record had is listed too, as empty. */
  private isListed(field: string): boolean {
    const values = this.fields.get(field);
    return values === undefined ? this.hasRoomFor(field) : values !== null;
  }

  private valuesOf(field: string): Map<string, Sessions> | null | undefined {
    const values = this.fields.get(field);
    if (values !== undefined || !this.hasRoomFor(field)) return values;
    const created = new Map<string, Sessions>();
    this.fields.set(field, created);
    return created;
  }
}
