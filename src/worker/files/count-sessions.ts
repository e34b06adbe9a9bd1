import type { Batch } from '../../protocol/messages.js';
import { COLUMNS_PER_ENTRY } from '../../record/chunk.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import { unpackSource } from '../../record/source.js';
import type { Draft } from '../storage/draft.js';

/** A session's count is forgotten after this many others have stored records. */
const MAX_SESSIONS = 200;

/** The sessions of the batch's records by sequence number, so each once however many logs took it. */
function sessionsBySequence({ parts }: Batch): Map<number, string> {
  const sessions = new Map<number, string>();
  for (const { chunk, log } of parts) {
    if (!chunk || log.consent === 'none') continue;
    const { columns } = chunk;
    const sources = chunk.sources.map(unpackSource);
    let sequence = 0;
    for (let at = 0; at < columns.length; at += COLUMNS_PER_ENTRY) {
      const source = sources[columns[at] ?? -1];
      sequence += columns[at + 1] ?? 0;
      if (source && source.logger !== NOTICE_LOGGER) sessions.set(sequence, source.session);
    }
  }
  return sessions;
}

/**
 * Counts a new batch's records by session. An export that finds fewer then knows how many are gone,
 * whatever has deleted them. A record that comes out of order is left out, so no loss is made up.
 */
export function countSessions(draft: Draft, batch: Batch): void {
  const head = draft.edit(draft.head);
  const progress = head.writers.get(batch.writer);
  if (!progress || draft.consent === 'none') return;
  const counted = progress.sequence ?? 0;
  const added = new Map<string, number>();
  for (const [sequence, session] of sessionsBySequence(batch)) {
    if (sequence <= counted) continue;
    progress.sequence = Math.max(progress.sequence ?? 0, sequence);
    added.set(session, (added.get(session) ?? 0) + 1);
  }

  head.sessionCounts ??= new Map();
  const counts = head.sessionCounts;
  for (const [session, count] of added) {
    const total = (counts.get(session) ?? 0) + count;
    counts.delete(session);
    counts.set(session, total);
    const [longestSilent = session] = counts.keys();
    if (counts.size > MAX_SESSIONS) counts.delete(longestSilent);
  }
}
