import { defaultSpool } from '../loggers/spool.js';
import { NOTICE_LOGGER } from '../record/notice.js';
import type { LogRecord } from '../record/record.js';
import type { ExportMeta } from './export-meta.js';

/** A layout may go on after the message, so the reasons of two words are spelled out. */
const NOTICE = /(\d+) records? dropped: (async buffer|rate limit|slow writer|writer failed|[\w-]+)/;

/** The description of an export that has no records yet. */
export function describeExport(
  id: string,
  storeDrops: Record<string, number>,
  note: string | undefined,
): ExportMeta {
  const { navigator, innerWidth, innerHeight, origin } = globalThis;
  return {
    formatVersion: 1,
    exportedAt: new Date().toISOString(),
    session: { id },
    app: defaultSpool().configuration?.app ?? {},
    browser: {
      userAgent: navigator?.userAgent,
      language: navigator?.language,
      timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      viewport: innerWidth ? `${innerWidth}x${innerHeight}` : undefined,
      origin,
    },
    counts: { total: 0, levels: {} },
    drops: {},
    storeDrops,
    note,
  };
}

function add(counts: Record<string, number>, key: string, count: number): void {
  counts[key] = (Object.hasOwn(counts, key) ? counts[key]! : 0) + count;
}

/** Counts a record into the description. */
export function countRecord({ session, counts, drops }: ExportMeta, record: LogRecord): void {
  const { time, level, logger, message, data } = record;
  if (!session.start || time < session.start) session.start = time;
  if (!session.end || time > session.end) session.end = time;
  counts.total++;
  add(counts.levels, level, 1);
  if (logger !== NOTICE_LOGGER) return;
  // A text layout keeps no data, so there the notice's words are read.
  const [, count, cause] = NOTICE.exec(message) ?? [];
  const { reason = cause, dropped = Number(count) } = Object(data) as Record<string, unknown>;
  if (typeof reason === 'string' && Number.isFinite(dropped)) add(drops, reason, dropped as number);
}
