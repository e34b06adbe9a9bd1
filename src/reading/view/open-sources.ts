import type { Settings, SourceInfo, SourceSettings } from '../logs.js';
import { findAgain } from './find-again.js';
import { MergedTable } from './merged-table.js';
import { Reading } from './reading.js';
import type { Row } from './record-table.js';
import type { Source, SourceState } from './source.js';

/** Gives the row that now stands for one that was shown before a source was read again. */
export type RowMapping = (row: Row) => Row | undefined;

/** Whom the sources tell of their changes. */
export interface SourcesListener {
  updated(): void;
  /** A source has been read again, so there is a new `table`. */
  replaced(mapping: RowMapping): void;
}

/** A source on the timeline. */
interface OpenSource {
  shown: Reading;
  /** A reading that takes the place of `shown` once it is whole. */
  next?: { reading: Reading; settle(error?: string): void };
  /** The names that its logs are shown by. They are unique in the view, and never change. */
  names: Map<string, string>;
}

/**
 * The sources of one timeline; the first is the main one. Each is read by itself, so adding one, or
 * changing how one is read, leaves the rows of the others as they are.
 */
export class OpenSources {
  table = new MergedTable();
  private readonly opened: OpenSource[] = [];

  constructor(private readonly listener: SourcesListener) {}

  get all(): Source[] {
    return this.opened.map(({ shown }) => shown.source);
  }

  /** The length of all lines that are held. */
  get chars(): number {
    return this.opened.reduce((sum, { shown }) => sum + shown.table.chars, 0);
  }

  /** Why the main source cannot be read, if there is nothing else to show. */
  get failure(): string | undefined {
    return this.chars ? undefined : this.opened[0]?.shown.error;
  }

  add(source: Source): void {
    const open: OpenSource = { shown: this.readingOf(source, {}), names: new Map() };
    this.opened.push(open);
    this.listener.updated();
    void open.shown.start();
  }

  /** Reads `source` again, or another in its place. Rejects, and keeps what is shown, if that fails. */
  async reread(source: Source, replacement = source): Promise<void> {
    const open = this.opened.find(({ shown }) => shown.source === source);
    if (open) await this.replace(open, replacement, settingsOf(open));
  }

  /** Reads the sources that have failed with that reason again, with a setting for all their logs. */
  retry(reason: string, change?: SourceSettings): void {
    for (const open of this.opened.filter(({ shown }) => shown.error === reason)) {
      const settings = { ...settingsOf(open), ...(change && { '*': change }) };
      // A new failure is shown in place of the old one.
      this.replace(open, open.shown.source, settings).catch(() => {});
    }
  }

  /** Whether a whole source has failed with that reason. */
  hasFailed(reason: string): boolean {
    return this.opened.some(({ shown }) => shown.error === reason);
  }

  /** What the reader has chosen for the log that is shown by that name. */
  chosenFor(name: string): SourceSettings {
    for (const open of this.opened) {
      const logName = logNameOf(open, name);
      if (logName !== undefined) return settingsOf(open)[logName] ?? {};
    }
    return {};
  }

  /** Changes how some logs are read. Rejects, and keeps what is shown, if they can't be read so. */
  async adjust(names: string[], change: SourceSettings): Promise<void> {
    const rereadings = this.opened.map((open) => {
      const settings = settingsOf(open);
      const changed = names
        .flatMap((name) => logNameOf(open, name) ?? [])
        .map((logName) => [logName, { ...settings[logName], ...change }]);
      const { source } = open.next?.reading ?? open.shown;
      const chosen = { ...settings, ...Object.fromEntries(changed) };
      return changed.length > 0 && this.replace(open, source, chosen);
    });
    await Promise.all(rereadings);
  }

  /** Brings `table` up to date, and returns what the sources know together. */
  merge(): SourceState {
    for (const open of this.opened) {
      const [first] = this.logsOf(open);
      // Records name their log only where their source has several.
      const loneName = open === this.opened[0] ? '' : (first?.name ?? open.shown.source.title);
      this.table.takeNewRows(open.shown.table, (logName) =>
        logName ? this.nameOf(open, logName) : loneName,
      );
    }
    const states = this.opened.map(({ shown }) => shown.state);
    const progresses = this.opened.flatMap(
      ({ shown, next }) => (next?.reading ?? shown).state.progress ?? [],
    );
    return {
      ...states[0],
      meta: states.find(({ meta }) => meta)?.meta,
      progress: progresses.length ? Math.min(...progresses) : undefined,
      warnings: states.flatMap(({ warnings }) => warnings),
      notes: states.flatMap(({ notes = [] }) => notes),
      sources: this.opened.flatMap((open) => this.logsOf(open)),
    };
  }

  close(): void {
    for (const open of this.opened) {
      open.shown.stop();
      dropNext(open);
    }
  }

  private logsOf(open: OpenSource): SourceInfo[] {
    const { sources = [] } = open.shown.state;
    return sources.map((info) => ({ ...info, name: this.nameOf(open, info.name, info.files) }));
  }

  /** A log's own name, or if another source has taken that, its file's path or a numbered name. */
  private nameOf(open: OpenSource, logName: string, files: string[] = []): string {
    const known = open.names.get(logName);
    if (known !== undefined) return known;
    const isFree = (name: string): boolean =>
      this.opened.every((other) => logNameOf(other, name) === undefined);
    let name = [logName, ...files.slice(-1)].find(isFree);
    for (let number = 2; name === undefined; number++) {
      name = [`${logName} (${number})`].find(isFree);
    }
    open.names.set(logName, name);
    return name;
  }

  private readingOf(source: Source, settings: Settings, replaced?: OpenSource): Reading {
    const reading: Reading = new Reading(source, settings, {
      updated: () => this.updated(reading),
      restart: () => void this.reread(source).catch((error: unknown) => reading.fail(error)),
      otherChars: () =>
        this.opened
          .filter((open) => open !== replaced && open.shown !== reading)
          .reduce((sum, { shown }) => sum + shown.table.chars, 0),
    });
    return reading;
  }

  private replace(open: OpenSource, source: Source, settings: Settings): Promise<void> {
    dropNext(open);
    const reading = this.readingOf(source, settings, open);
    return new Promise((resolve, reject) => {
      open.next = { reading, settle: (error) => (error ? reject(new Error(error)) : resolve()) };
      this.listener.updated();
      void reading.start(open.shown.table);
    });
  }

  private updated(reading: Reading): void {
    const open = this.opened.find(({ next }) => next?.reading === reading);
    if (!open || reading.state.progress !== undefined) return this.listener.updated();
    const old = open.shown;
    open.next?.settle(reading.error);
    open.next = undefined;
    if (reading.error && !old.error) return this.listener.updated();
    old.stop();
    open.shown = reading;
    this.table = new MergedTable();
    this.listener.replaced((row) =>
      old.table.rows.includes(row) ? findAgain(row, old.table, reading.table) : row,
    );
  }
}

function settingsOf({ shown, next }: OpenSource): Settings {
  return (next?.reading ?? shown).settings;
}

function logNameOf({ names }: OpenSource, shownName: string): string | undefined {
  return [...names].find(([, name]) => name === shownName)?.[0];
}

function dropNext(open: OpenSource): void {
  open.next?.reading.stop();
  open.next?.settle();
  open.next = undefined;
}
