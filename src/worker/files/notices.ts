import { randomId } from '../../platform/random-id.js';
import type { StoredLog } from '../../protocol/schema.js';
import { WARN } from '../../record/level.js';
import { dropMessage, NOTICE_LOGGER } from '../../record/notice.js';
import type { LogRecord } from '../../record/record.js';
import type { Draft } from '../storage/draft.js';
import { writePart } from './log-writer.js';
import { chunkOf } from './rows.js';

/** Counts dropped records, and says so in their log in the same commit. */
export type RecordDrops = (draft: Draft, log: StoredLog, reason: string, dropped: number) => void;

/** Notices go into the session that `currentSession` names. */
export function createNotices(currentSession: () => string): RecordDrops {
  const writer = randomId();
  let sequence = 0;
  return (draft, log, reason, dropped) => {
    // Making room may take nothing but the last notice, which is then written again.
    if (!dropped && !(reason === 'quota' && draft.head.drops[reason])) return;
    const { drops } = draft.edit(draft.head);
    // The running total makes up for a notice that is itself dropped.
    const total = (drops[reason] = (drops[reason] ?? 0) + dropped);
    draft.dropped.push([reason, dropped]);

    const time = Date.now();
    const wireFormat = log.wireFormat ?? true;
    const session = currentSession();
    const message = dropMessage(reason, dropped);
    const record: LogRecord = {
      id: `${writer}:${++sequence}`,
      time: new Date(time).toISOString(),
      level: WARN.name,
      logger: NOTICE_LOGGER,
      message,
      session,
      data: { reason, dropped, total },
    };
    // The layout lives in the page, so a text file gets a plain line.
    const line = wireFormat
      ? JSON.stringify(record)
      : `${WARN.name} ${NOTICE_LOGGER} - ${message} (${total} in all)`;
    const source = {
      writer,
      session: session,
      logger: NOTICE_LOGGER,
      level: WARN,
      wireFormat: wireFormat,
    };
    writePart(draft, {
      log: log.spec,
      time,
      chunk: chunkOf([{ source, sequence, time, text: `${line}\n` }]),
    });
  };
}
