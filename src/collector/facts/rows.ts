// The facts that both back ends keep about records, as the rows of four tables. All of them can be
// worked out again from the records. Times are in ms, and a missing text is empty.

/** Raise this with any change to the facts or their tables. They are then worked out again. */
export const FACTS_VERSION = 1;

interface Fact {
  session: string;
  /** Where its records are: the number of their file, or their `day` in ClickHouse. */
  part: number;
  /** The latest arrival. */
  received: number;
}

interface Origin {
  app: string;
  environment: string;
  version: string;
}

/** How much of a session's log was shipped. Of two values for one span, the greater holds. */
export const COVERAGE = { onlyInReport: 0, whole: 1, partial: 2 };

/** The records of one session that share a part, a release and a user. Rows with the same key merge. */
export interface SpanRow extends Fact, Origin {
  user: string;
  first_received: number;
  first_at: number;
  last_at: number;
  lowest_level: number;
  highest_level: number;
  coverage: number;
  /** 1 if it has an error that is no noise. */
  failed: number;
  /** 1 if it has a hang or a crash. */
  crashed: number;
  /** Each is `stamped`, from the last record that has one. */
  last_app: string;
  last_browser: string;
  last_mdc: string;
  /** When each of its routes, steps and MDC values was first seen. */
  tags: Record<string, number>;
  /** Of all its records, and of those at ERROR or above. */
  ids: string[];
  error_ids: string[];
  /** In a file, where its first and its last line start. */
  first_position: number;
  last_position: number;
}

/** Says that in this session, the spans of `user` belong to the person called `name`. */
export interface PersonRow extends Fact {
  name: string;
  user: string;
  last_at: number;
}

/** One record of an error, a hang or a crash. */
export interface ErrorRow extends Fact, Origin {
  id: string;
  user: string;
  at: number;
  level: number;
  logger: string;
  kind: string;
  /** Its kind while it has no source maps. */
  alias: string;
  noise: number;
  /** See `Occurrence`. */
  signature: string;
  failure: string;
  reporter: string;
  repeats: number;
  position: number;
  /** Its `Location`, `stamped`. */
  link: string;
}

/** Where a record is. */
export type Location = [session: string, part: number, position: number];

/** One measurement of a web vital. Of the rows with the same `id`, the highest `revision` holds. */
export interface VitalRow extends Fact, Origin {
  id: string;
  name: string;
  route: string;
  at: number;
  /** Times `VITAL_SCALE`, as an integer. */
  value: number;
  revision: number;
}

export const VITAL_SCALE = 10_000;

export interface Facts {
  spans: SpanRow[];
  people: PersonRow[];
  errors: ErrorRow[];
  vitals: VitalRow[];
}
