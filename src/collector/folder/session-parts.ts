import { isObject } from '../../reading/json-values.js';
import type { LogRecord } from '../../record/record.js';
import { isAtErrorLevel } from '../search/error-kind.js';
import { NumberTable, type SavedNumbers } from './number-table.js';
import type { Range } from './read-blocks.js';

/** What one file holds of a session. Its records lie within the range, among those of others. */
export interface SessionPart extends Range {
  id: string;
  /** Its place among the file's sessions. */
  number: number;
  start: number;
  end: number;
  count: number;
  errors: number;
  /** The latest record that has an `app`, and that has an MDC. They may be large, so they stay in the file. */
  appOffset: number;
  appTime: number;
  mdcOffset: number;
  mdcTime: number;
  browser?: string;
}

/** Before any time that a record can have, and unlike -Infinity it survives JSON. */
export const NEVER = Number.MIN_SAFE_INTEGER;

const MAX_BROWSER_CHARS = 200;
const NO_BROWSER = -1;

/** A part before its first record. `browser` is a place in the file's list of them. */
const EMPTY = {
  from: 0,
  to: 0,
  start: Number.MAX_SAFE_INTEGER,
  end: NEVER,
  count: 0,
  errors: 0,
  appOffset: 0,
  appTime: NEVER,
  mdcOffset: 0,
  mdcTime: NEVER,
  browser: NO_BROWSER,
};

type Column = keyof typeof EMPTY;

/** `SessionParts` as JSON. */
export interface SavedParts {
  ids: string[];
  browsers: string[];
  numbers: SavedNumbers<Column>;
}

/** Texts, each once, by their numbers. */
class Numbered {
  private readonly numbers: Map<string, number>;

  constructor(readonly texts: string[] = []) {
    this.numbers = new Map(texts.map((text, number) => [text, number]));
  }

  find(text: string): number | undefined {
    return this.numbers.get(text);
  }

  add(text: string): number {
    const number = this.find(text) ?? this.texts.push(text) - 1;
    this.numbers.set(text, number);
    return number;
  }
}

/** The sessions of one file. */
export class SessionParts {
  private readonly ids: Numbered;
  private readonly browsers: Numbered;
  private readonly table: NumberTable<Column>;

  constructor(saved?: SavedParts) {
    this.ids = new Numbered(saved?.ids);
    this.browsers = new Numbered(saved?.browsers);
    this.table = new NumberTable(Object.keys(EMPTY) as Column[], saved?.numbers);
  }

  /** Counts a record that lies there, and gives the number of its session. */
  add(record: LogRecord, time: number, line: Range): number {
    const { table } = this;
    const row = this.ids.find(record.session) ?? this.begin(record.session, line);
    table.set(row, 'to', line.to);
    table.set(row, 'start', Math.min(table.get(row, 'start'), time));
    table.set(row, 'end', Math.max(table.get(row, 'end'), time));
    table.set(row, 'count', table.get(row, 'count') + 1);
    if (isAtErrorLevel(record)) table.set(row, 'errors', table.get(row, 'errors') + 1);
    if (isObject(record.app) && time >= table.get(row, 'appTime')) {
      table.set(row, 'appOffset', line.from);
      table.set(row, 'appTime', time);
    }
    if (record.mdc && time >= table.get(row, 'mdcTime')) {
      table.set(row, 'mdcOffset', line.from);
      table.set(row, 'mdcTime', time);
    }
    if (typeof record.browser === 'string') this.noteBrowser(record.session, record.browser);
    return row;
  }

  /** The first that is heard of stands. */
  noteBrowser(id: string, browser: string): void {
    const row = this.ids.find(id);
    if (row === undefined || this.table.get(row, 'browser') !== NO_BROWSER) return;
    this.table.set(row, 'browser', this.browsers.add(browser.slice(0, MAX_BROWSER_CHARS)));
  }

  idAt(number: number): string {
    return this.ids.texts[number] ?? '';
  }

  at(number: number): SessionPart {
    const get = (column: Column): number => this.table.get(number, column);
    return {
      id: this.idAt(number),
      number,
      from: get('from'),
      to: get('to'),
      start: get('start'),
      end: get('end'),
      count: get('count'),
      errors: get('errors'),
      appOffset: get('appOffset'),
      appTime: get('appTime'),
      mdcOffset: get('mdcOffset'),
      mdcTime: get('mdcTime'),
      browser: this.browsers.texts[get('browser')],
    };
  }

  find(id: string): SessionPart | undefined {
    const number = this.ids.find(id);
    return number === undefined ? undefined : this.at(number);
  }

  all(): SessionPart[] {
    return this.ids.texts.map((_, number) => this.at(number));
  }

  toJSON(): SavedParts {
    return { ids: this.ids.texts, browsers: this.browsers.texts, numbers: this.table.toJSON() };
  }

  private begin(id: string, { from }: Range): number {
    this.ids.add(id);
    return this.table.add({ ...EMPTY, from });
  }
}
