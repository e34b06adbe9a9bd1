import { randomId } from '../../platform/random-id.js';
import type { StoredLog } from '../../protocol/schema.js';
import { WARN } from '../../record/level.js';
import { dropMessage, NOTICE_LOGGER } from '../../record/notice.js';
import type { Source } from '../../record/source.js';
import type { Draft, RecordDrops } from '../storage/draft.js';
import { writePart } from './log-writer.js';
import { chunkOf } from './rows.js';

/** Begins the writer of the notices that stay on the device. */
const LOCAL_WRITER = 'local';

/** Whether it is a notice that goes to the server, whatever the levels say. */
export const isShippedNotice = ({ logger, writer }: Source): boolean =>
  logger === NOTICE_LOGGER && !writer.startsWith(LOCAL_WRITER);

/** The records in which the engine tells of its own problems. */
export interface Notices {
  recordDrops: RecordDrops;
  /** Says why the log's records wait. The server knows its own answers, so this is not shipped. */
  recordStall(draft: Draft, log: StoredLog, reason: string): void;
}

/** Where the page stands, so that a notice goes into its session. */
type Origin = () => { session: string; app?: object | undefined };

interface Notice {
  writer: string;
  message: string;
  data: object;
  /** For a text file, whose layout lives in the page. */
  plainText: string;
}

export function createNotices(origin: Origin): Notices {
  const ownWriter = randomId();
  let sequence = 0;

  function write(draft: Draft, log: StoredLog, { writer, message, data, plainText }: Notice): void {
    const { session, app } = origin();
    const { wireFormat = true } = log;
    const appJson = JSON.stringify(app);
    const source = { writer, session, logger: NOTICE_LOGGER, level: WARN, wireFormat, appJson };
    // A brief line: see record/wire-line.ts.
    const text = wireFormat
      ? `${JSON.stringify(message)}\t,"data":${JSON.stringify(data)}`
      : `${WARN.name} ${NOTICE_LOGGER} - ${plainText}\n`;
    const time = Date.now();
    sequence++;
    writePart(draft, { log: log.spec, time, chunk: chunkOf([{ source, sequence, time, text }]) });
  }

  return {
    recordDrops(draft, log, reason, dropped) {
      // Making room may take nothing but the last notice, which is then written again.
      const isRewrite = reason === 'quota' && draft.head.drops[reason];
      if (!dropped && !isRewrite) return;
      const { drops } = draft.edit(draft.head);
      // The running total makes up for a notice that is itself dropped.
      const total = (drops[reason] ?? 0) + dropped;
      drops[reason] = total;
      draft.dropped.push({ reason, count: dropped });
      const message = dropMessage(reason, dropped);
      const plainText = `${message} (${total} in all)`;
      write(draft, log, {
        writer: ownWriter,
        message,
        data: { reason, dropped, total },
        plainText,
      });
    },

    recordStall(draft, log, reason) {
      const message = `records wait to be shipped: ${reason}`;
      const writer = LOCAL_WRITER + ownWriter.slice(LOCAL_WRITER.length);
      write(draft, log, { writer, message, data: { reason: 'waiting' }, plainText: message });
    },
  };
}
