// The names that log4j, logback, logrotate, java.util.logging and winston give to a log's archives.

const PACKED = /\.(gz|zip)$/i;
const DATE = String.raw`(?:19|20)\d\d(?:-\d\d(?:-\d\d)?|[._]\d\d[._]\d\d|\d{4})(?:[-_T]\d\d(?:[-_]\d\d){0,2}(?=[._-]|$))?`;
const EXTENSION = String.raw`\.(?:log|txt|out|json|jsonl|ndjson|xml)`;
/** `app.log.1`, `app.log.2026-01-05`, `app.log-20260105`, `app-2026-01-05.0.log`, `app.1.log`. */
const ARCHIVE = new RegExp(
  String.raw`^(?<stem>.+?)(?:[._-](?<date>${DATE})(?:[._-](?<part>\d{1,4}))?|\.(?<index>\d{1,4}))(?<extension>${EXTENSION})?$`,
);
const NUMBERED = new RegExp(String.raw`^(?<stem>.+)-(?<index>\d{1,4})(?<extension>${EXTENSION})$`);
/** In `web-10.0.0.1.log` the last number is no index. */
const ADDRESS = new RegExp(String.raw`\d\.\d+\.\d+\.\d+${EXTENSION}$`);

/** A collector begins a file with the next number each day, and when one is full. */
const COLLECTOR_FILE = /(?:^|[/\\])records\.(\d{6,})\.\d{4}-\d\d-\d\d\.ndjson(?:\.gz|\.zip)?$/;

/** Whether the path is that of a collector's records. */
export const isCollectorFile = (path: string): boolean => COLLECTOR_FILE.test(path);

/** Where a file stands in a rolled set. */
export interface RolledName {
  /** The path of the file that is being written. */
  log: string;
  /** The digits of the period that a file covers, or the number of a collector's file. */
  date?: string;
  index?: number;
  /** A higher index is a newer file, as after a date and in Log4j 2's `app-1.log.gz`. */
  countsUp?: boolean;
  isPacked: boolean;
}

/** Takes a path apart. Log4j 2's `app-1.log` counts as an archive only if it is packed. */
export function rolledName(path: string): RolledName {
  const isPacked = PACKED.test(path);
  const plain = path.replace(PACKED, '');
  const nameAt = Math.max(plain.lastIndexOf('/'), plain.lastIndexOf('\\')) + 1;
  const name = plain.slice(nameAt);
  const [, number] = COLLECTOR_FILE.exec(name) ?? [];
  if (number) {
    const log = `${plain.slice(0, nameAt)}records.*.ndjson`;
    return { log, date: number.padStart(12, '0'), countsUp: true, isPacked };
  }
  const numbered = isPacked ? NUMBERED.exec(name) : null;
  const found = ARCHIVE.exec(name) ?? numbered;
  if (!found?.groups || ADDRESS.test(name)) return { log: plain, isPacked };
  const { stem, date, part, index = part, extension = '' } = found.groups;
  return {
    log: `${plain.slice(0, nameAt)}${stem}${extension}`,
    date: date?.replace(/\D/g, ''),
    index: index === undefined ? undefined : Number(index),
    countsUp: !!(date ?? numbered),
    isPacked,
  };
}

/** Orders the files of one set by their names, the oldest first. */
export function byAge(one: RolledName, other: RolledName): number {
  if (one.date !== other.date) return (one.date ?? 'live') < (other.date ?? 'live') ? -1 : 1;
  if (one.index === other.index) return Number(other.isPacked) - Number(one.isPacked);
  if (one.index === undefined || other.index === undefined) return one.index === undefined ? 1 : -1;
  return one.countsUp ? one.index - other.index : other.index - one.index;
}
