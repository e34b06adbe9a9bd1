// What the viewer and the command line see of the reader. Types only.
import type { Fields } from './json-values.js';
import type { ReadRecord } from './read-record.js';

/** A file on a disk, in a browser or in an archive. */
export interface LogFile {
  /** With its folders, if it was found in one. */
  name: string;
  /** Undefined for a pipe, which can be read only once, from its start. */
  size: number | undefined;
  /** It is unpacked from its start for each read, and `size` is only what it claims. */
  isPacked?: boolean;
  /** When it was last written, in milliseconds. It dates a log whose lines name no day. */
  modified?: number;
  /** It was found in a folder or an archive, so it is passed over if it is no log. */
  isFound?: boolean;
  /** An empty piece says that the writer has paused. */
  bytes(start?: number, end?: number): AsyncIterable<Uint8Array>;
  /** The content as it grows, and then that of each file that takes its place. */
  follow?(): AsyncIterable<Uint8Array>;
}

/** What the user may choose for a source. All is text as it was typed; empty text chooses nothing. */
export interface SourceSettings {
  /** For times that name no zone: `UTC`, `Europe/Berlin` or `+02:00`. The default is the local one. */
  zone?: string;
  /** Added to every time, for a clock that was wrong: `+1.5s`, `-2h`. */
  shift?: string;
  /** For times that name no day: `2026-01-05`. */
  date?: string;
  /** The conversion pattern that wrote a text log. Of several, a line each, the best fit is used. */
  pattern?: string;
  /** What a number for a time counts: `s`, `ms`, `us` or `ns`. */
  timeUnit?: string;
  /** A scale (`pino`, `python`, `syslog`, `otel`, `log4j`, `jul`), ranks (`AUDIT=warn`), or both, with commas. */
  levels?: string;
  /** For text that is not UTF-8 and has no byte-order mark: `windows-1252`, `shift_jis`. */
  encoding?: string;
}

/** Something that a log leaves open, and how it was settled. */
export interface Assumption {
  /** The setting that overrules it. */
  setting: keyof SourceSettings;
  /** A sentence. */
  text: string;
}

/** One log: a file, an export, or a file with its rolled archives. */
export interface SourceInfo {
  /** Short, and unlike that of any other source. */
  name: string;
  /** Its files, oldest first. */
  files: string[];
  /** Such as `logspool`, `JSON`, `log4j XML`, `text` or `plain text`. Empty while it has no content. */
  format: string;
  /** The conversion pattern that a text log is read with. */
  pattern?: string;
  settings: SourceSettings;
  assumptions: Assumption[];
  /** An export's description of itself. Whoever made the file chose its fields. */
  meta?: Fields;
}

/** The next records of the timeline. */
export interface Batch {
  records: ReadRecord[];
  /** For each record, the line that it came from if that is the record's own JSON. See `linesOf`. */
  lines: (string | undefined)[];
  /**
   * For each record, where it begins in its source, whatever the settings: the number of the file
   * times 2 ** 32, plus that of the line. Records that stand on one line share it.
   */
  positions: number[];
  /** From 0 to 1. */
  progress: number;
  /** All that has been written so far has been read. More may follow. */
  isCaughtUp?: boolean;
}

/** Opened logs, ready to be read once. The lists may grow while `batches` is read. */
export interface Logs {
  sources: SourceInfo[];
  /** What could not be read, in sentences. */
  warnings: string[];
  /** What was passed over as empty or as no log, in sentences. */
  notes: string[];
  /** In bytes, unpacked, as far as the files tell. With a pipe among them, it is infinite. */
  size: number;
  /** Whether the sources are merged by time, and each record is marked with its own. */
  isMerged: boolean;
  /** The records of all sources. Throws, in words for the user, if nothing can be read. */
  batches: AsyncIterable<Batch>;
}

/** The settings of sources by their names. Those under `*` hold for all. */
export type Settings = Record<string, SourceSettings>;
