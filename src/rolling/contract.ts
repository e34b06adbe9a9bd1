/**
 * When a log rolls, what its files are called and which are pruned. Plain JSON, since it crosses
 * to the worker and may wait in localStorage: "no limit" is a missing key, never Infinity.
 */
export interface RollingRules {
  /** The log's identity, and as a rule the name of its active file. */
  file: string;
  /** In bytes. */
  maxFileSize?: number;
  /** As in log4j's DailyRollingFileAppender, such as `'.'yyyy-MM-dd`. */
  datePattern?: string;
  /**
   * Names the archives. It has `%d{…}` and `%i` as in log4j, `%D` for `datePattern`, and `%I` for a
   * dot and a number where archives share a date. By default that goes at the end.
   */
  fileNamePattern?: string;
  /** With `false`, a new date in the archives' names is no reason to roll. */
  rollOnDate?: boolean;
  /** Rolls at these times, whatever the names are. */
  period?: Period;
  /** A full file rolls when the next record comes, as in log4j's extras, and not at once. */
  rollLate?: boolean;
  /** `maxFileSize` counts UTF-16 code units, as log4j's own RollingFileAppender does. */
  countChars?: boolean;
  /** The most archives in all. */
  maxBackups?: number;
  /** The most archives with the same date. */
  maxBackupsPerPeriod?: number;
  /** The most dates that have archives. */
  maxPeriods?: number;
  /** The lowest number of an archive. The default is 1. */
  firstIndex?: number;
  /** The newest archive has the highest number, so none is ever renamed. */
  countUp?: boolean;
  /** The active file has its archive's name from the start, but for `.gz` or `.zip`. */
  datedActiveFile?: boolean;
}

/** A calendar unit, or a number of minutes up to a day, counted from local midnight. */
export type Period = number | 'week' | 'month' | 'year';

/** What the roller remembers about a file. It is stored with the file, so it is plain JSON. */
export interface RollMark {
  /** A time in the file's period. */
  time: number;
  /** The archive's name with a NUL for its number. Files of one series are numbered together. */
  series?: string;
  index?: number;
}

/** A file's place among the files of its log. */
export interface Placement {
  name: string;
  mark: RollMark;
}

/** A file as the roller sees it. `size` is in UTF-8 bytes, before any compression. */
export interface RolledFile extends Placement {
  size: number;
  /** The same in UTF-16 code units, for `countChars`. */
  chars?: number;
}

/** Decides, and changes nothing itself. Lists of files are in order of age, oldest first. */
export interface Roller {
  /** Places a new active file, begun at `time`, beside the log's archives. */
  begin(archives: readonly RolledFile[], time: number): Placement;
  /** Whether to roll before a record of that time is written. Asked for every record. */
  dueBefore(active: RolledFile, time: number): boolean;
  /** Whether to roll now that a record has been written. Asked for every record. */
  dueAfter(active: RolledFile): boolean;
  /** Archives the last of `files`, the active one. Gives each file's new place, or null to prune it. */
  roll(files: readonly RolledFile[], time: number): (Placement | null)[];
}
