/** A `NumberTable` as JSON. */
export type SavedNumbers<Column extends string> = Record<Column, number[]>;

const FIRST_CAPACITY = 64;

/** Rows of numbers in typed arrays. V8 lets its heap grow to four times what it holds, but not these. */
export class NumberTable<Column extends string> {
  length = 0;
  private readonly columns = {} as Record<Column, Float64Array>;

  constructor(
    private readonly names: readonly Column[],
    saved?: SavedNumbers<Column>,
  ) {
    for (const name of names) {
      this.columns[name] = new Float64Array(saved?.[name] ?? []);
      this.length = this.columns[name].length;
    }
  }

  get(row: number, column: Column): number {
    return this.columns[column][row] ?? NaN;
  }

  set(row: number, column: Column, value: number): void {
    this.columns[column][row] = value;
  }

  /** Gives the new row's number. */
  add(values: Record<Column, number>): number {
    const row = this.length++;
    for (const name of this.names) {
      if (row === this.columns[name].length) this.grow(name);
      this.set(row, name, values[name]);
    }
    return row;
  }

  /** A view of that column, until the next row is added. */
  column(name: Column): Float64Array {
    return this.columns[name].subarray(0, this.length);
  }

  toJSON(): SavedNumbers<Column> {
    const lists = this.names.map((name) => [name, Array.from(this.column(name))]);
    return Object.fromEntries(lists) as SavedNumbers<Column>;
  }

  private grow(name: Column): void {
    const values = this.columns[name];
    this.columns[name] = new Float64Array(Math.max(values.length * 2, FIRST_CAPACITY));
    this.columns[name].set(values);
  }
}
