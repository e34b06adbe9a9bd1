import { randomId } from '../../platform/random-id.js';
import { HEALTH_LOGGER, type WatchedPage } from '../../protocol/health.js';
import { ERROR } from '../../record/level.js';
import { writePart } from '../files/log-writer.js';
import { chunkOf } from '../files/rows.js';
import type { Draft } from '../storage/draft.js';

/** Writes the record that says that the page hangs into each of its logs. */
export function recordHang(draft: Draft, page: WatchedPage, duration: number): void {
  const { session, appJson, mdcJson, route } = page;
  const writer = randomId();
  const time = Date.now();
  const message = `The page has not answered for ${duration} ms`;
  const data = JSON.stringify({ type: 'hang', duration, ended: false, route });
  // See record/wire-line.ts.
  const briefLine = `"${message}"\t${mdcJson ? `,"mdc":${mdcJson}` : ''},"data":${data}`;
  // The layout lives in the page, so a text file gets a plain line.
  const plainLine = `${ERROR.name} ${HEALTH_LOGGER} - ${message}\n`;

  for (const file of page.files) {
    const log = draft.logs.get(file);
    if (!log) continue;
    const { spec, wireFormat = true } = log;
    const source = { writer, session, logger: HEALTH_LOGGER, level: ERROR, wireFormat, appJson };
    const text = wireFormat ? briefLine : plainLine;
    writePart(draft, { log: spec, time, chunk: chunkOf([{ source, sequence: 1, time, text }]) });
  }
}
