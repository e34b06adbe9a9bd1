import type { LogRecord } from '../record/record.js';

/** A record from any log: the wire format, and what only other logs say. */
export interface ReadRecord extends LogRecord {
  thread?: string;
  /** Where the call was made, as far as the log tells. */
  location?: { className?: string; method?: string; file?: string; line?: string };
  /** The rank on log4j's scale, where the level's name doesn't tell it. */
  levelValue?: number;
  /** The name of the source, when several are read together. */
  source?: string;
  /** A line that fits no format. It has the time of a neighbour. */
  unparsed?: boolean;
  /** The record was handed over before, when its writer paused, and has since grown by this text. */
  addition?: string;
}
