import { redactorOf, type Spool } from '../../loggers/spool.js';
import { now } from '../../platform/now.js';
import { isoTime } from '../../record/iso-time.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import type { LogRecord } from '../../record/record.js';
import { serialise } from '../../values/serialise.js';
import type { ExportMeta } from './export-meta.js';

/** A layout may go on after the message, so the reasons of two words are spelled out. */
const NOTICE = /(\d+) records? dropped: (async buffer|rate limit|slow writer|writer failed|[\w-]+)/;

/**
 * The store's own notices count records that the server will not get. Those may be another
 * session's, or still in the file, so they don't show that an export lacks any.
 */
const STORE_REASONS = ['evicted', 'expired', 'quota', 'rejected'];

/** The description of an export that has no records yet. */
export function describeExport(spool: Spool, id: string): ExportMeta {
  const { navigator, innerWidth, innerHeight, origin } = globalThis;
  const app = serialise(spool.configuration?.app ?? {}, redactorOf(spool));
  return {
    formatVersion: 1,
    exportedAt: isoTime(now()),
    session: { id },
    app: JSON.parse(app.json) as ExportMeta['app'],
    browser: {
      userAgent: navigator?.userAgent,
      language: navigator?.language,
      timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      viewport: innerWidth ? `${innerWidth}x${innerHeight}` : undefined,
      origin,
    },
    counts: { total: 0, levels: {} },
    incomplete: false,
    drops: {},
    storeDrops: {},
  };
}

function add(counts: Record<string, number>, key: string, count: number): void {
  const before = counts[key];
  counts[key] = typeof before === 'number' ? before + count : count;
}

/** Counts a record into the description. */
export function countRecord(meta: ExportMeta, record: LogRecord): void {
  const { session, counts, drops } = meta;
  const { time, level, logger, message, data, app } = record;
  if (app) meta.app = app;
  if (!session.start || time < session.start) session.start = time;
  if (!session.end || time > session.end) session.end = time;
  counts.total++;
  add(counts.levels, level, 1);
  if (logger !== NOTICE_LOGGER) return;
  // A text layout keeps no data, so there the notice's words are read.
  const [, count, cause] = NOTICE.exec(message) ?? [];
  const { reason = cause, dropped = Number(count) } = Object(data) as Record<string, unknown>;
  if (typeof reason !== 'string' || !Number.isFinite(dropped)) return;
  add(drops, reason, dropped as number);
  if (!STORE_REASONS.includes(reason)) meta.incomplete = true;
}
