import { currentVisit } from '../loggers/visit.js';
import { checkKeys, checkType } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import { spoolFor, type StoreOptions } from '../store/store-options.js';
import { loadRenderer } from './export/load-renderer.js';
import { packSession } from './export/pack-session.js';
import { zipSession } from './export/zip-session.js';

/** The options of `exportSession`. */
export interface ExportOptions extends StoreOptions {
  /** The user's own account of the problem. The `redact` patterns apply to it. */
  note?: string;
}

/** The options of `downloadSession`. */
export interface ReportOptions extends ExportOptions {
  /** The default is this tab's session. */
  session?: string;
}

/**
 * A zip of one session, by default this tab's, with what was logged a moment ago: `records.ndjson`,
 * `session.log`, `meta.json` and `report.html`. Rejects for a session that the store doesn't know.
 */
export function exportSession(id?: string, options: ExportOptions = {}): Promise<Blob> {
  return outsideZone(async () => {
    checkKeys('exportSession', options, 'note logspool');
    checkType('note', options.note, 'string');
    const spool = spoolFor(options);
    const ownId = currentVisit(spool).session;
    const wantedId = id ?? ownId;
    const rendering = loadRenderer(spool);
    const packed = await packSession(spool, wantedId);
    const { counts, incomplete } = packed.meta;
    if (!counts.total && !incomplete && wantedId !== ownId) {
      throw new Error(`logspool: the store has no records of session "${wantedId}"`);
    }
    return zipSession(spool, packed, { note: options.note, render: await rendering });
  });
}
