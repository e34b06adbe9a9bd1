/** The sessions that had a value, by their numbers. Most users have one, and saved lists don't grow. */
type Sessions = number | Set<number> | Uint32Array | number[];

/** `ValueLists` as JSON. A field that has too many values to list has null. */
export type SavedValueLists = [field: string, values: [string, number[]][] | null][];

/** A typed array takes less for each number, but more for itself. */
const LONG_LIST = 32;
const MAX_FIELDS = 200;
const MAX_TEXT_CHARS = 200;
/** A field with more values than this, and two for each session, is like a request's id. */
const SPARE_VALUES = 1000;

function compact(sessions: number[]): Sessions {
  if (sessions.length >= LONG_LIST) return Uint32Array.from(sessions);
  return sessions.length > 1 ? sessions : (sessions[0] ?? sessions);
}

const listOf = (sessions: Sessions = []): number[] =>
  typeof sessions === 'number' ? [sessions] : [...sessions];

/** Which sessions of one file had which level, logger, release, error or MDC value. */
export class ValueLists {
  private readonly fields = new Map<string, Map<string, Sessions> | null>();
  private sessionCount = 0;

  constructor(saved: SavedValueLists = []) {
    for (const [field, values] of saved) {
      const lists = values?.map(([value, sessions]) => [value, compact(sessions)] as const);
      this.fields.set(field, lists ? new Map(lists) : null);
    }
  }

  add(field: string, value: string, session: number): void {
    const values = this.valuesOf(field);
    if (!values) return;
    const sessions = values.get(value);
    if (sessions === session) return;
    if (sessions instanceof Set) sessions.add(session);
    else if (sessions !== undefined) values.set(value, new Set([...listOf(sessions), session]));
    else {
      this.sessionCount = Math.max(this.sessionCount, session + 1);
      const fits =
        value.length <= MAX_TEXT_CHARS && values.size < SPARE_VALUES + 2 * this.sessionCount;
      if (fits) values.set(value, session);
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
    return new Set(values.flatMap((value) => listOf(lists?.get(value))));
  }

  toJSON(): SavedValueLists {
    return Array.from(this.fields, ([field, values]) => [
      field,
      values && Array.from(values, ([value, sessions]) => [value, listOf(sessions)]),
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
