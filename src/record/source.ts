import type { LogEvent } from './event.js';
import type { Level } from './level.js';

/** What many records in a chunk have in common. */
export interface Source {
  readonly writer: string;
  readonly session: string;
  readonly logger: string;
  readonly level: Level;
  /** The text is a line in the wire format, or if it begins with a quote, a brief one. */
  readonly wireFormat: boolean;
  readonly appJson?: string | undefined;
}

/** A source in the stored format. */
export type StoredSource = readonly [
  writer: string,
  session: string,
  logger: string,
  levelName: string,
  levelValue: number,
  wireFormat: boolean,
  appJson?: string,
];

export function sourceOf(event: LogEvent, wireFormat: boolean): Source {
  const { writer, session, logger, level, appJson } = event;
  return { writer, session, logger, level, wireFormat, appJson };
}

export function isSourceOf(source: Source, event: LogEvent): boolean {
  return (
    source.logger === event.logger &&
    source.level.name === event.level.name &&
    source.session === event.session &&
    source.writer === event.writer &&
    source.appJson === event.appJson
  );
}

const packed = new WeakMap<Source, StoredSource>();

/** The same source always gives the same list, which therefore crosses to the worker only once. */
export function packSource(source: Source): StoredSource {
  const known = packed.get(source);
  if (known) return known;
  const { writer, session, logger, level, wireFormat, appJson } = source;
  const fields = [writer, session, logger, level.name, level.value, wireFormat] as const;
  const stored: StoredSource = appJson ? [...fields, appJson] : fields;
  packed.set(source, stored);
  return stored;
}

export function unpackSource(stored: StoredSource): Source {
  const [writer, session, logger, name, value, wireFormat, appJson] = stored;
  return { writer, session, logger, level: { name, value }, wireFormat, appJson };
}
