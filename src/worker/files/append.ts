import { groupBy } from '../../platform/group-by.js';
import { batchKey } from '../../protocol/database.js';
import type { Batch } from '../../protocol/messages.js';
import { weightOf } from '../../record/chunk.js';
import type { Draft } from '../storage/draft.js';
import { countSessions } from './count-sessions.js';
import { keepReceipt } from './cursor.js';
import { joinParts } from './join-parts.js';
import { writePart } from './log-writer.js';

/** A writer is forgotten after this many later page loads have written. */
const MAX_WRITERS = 100;

/** Notes the batch as committed, and says whether it is new. */
function admit(draft: Draft, { writer, number, confirmed }: Batch): boolean {
  const { writers } = draft.head;
  const progress = writers.get(writer) ?? { through: 0, beyond: [] };
  if (number <= progress.through || progress.beyond.includes(number)) return false;

  // Batches that a page saved in several ways can arrive with a gap, which a later one fills.
  let through = Math.max(progress.through, confirmed);
  const beyond = [...progress.beyond, number];
  while (beyond.includes(through + 1)) through++;
  draft.edit(draft.head);
  writers.delete(writer);
  writers.set(writer, { ...progress, through, beyond: beyond.filter((other) => other > through) });
  const [longestSilent = writer] = writers.keys();
  if (writers.size > MAX_WRITERS) writers.delete(longestSilent);
  return true;
}

/** Writes the batches that the store doesn't hold yet. */
export function appendBatches(draft: Draft, batches: readonly Batch[]): void {
  const admitted = batches.filter((batch) => admit(draft, batch));
  for (const part of joinParts(admitted.flatMap(({ parts }) => parts))) writePart(draft, part);
  for (const batch of admitted) countSessions(draft, batch);
  // Only so many receipts are kept, so those of one log become one.
  const allReceipts = admitted.flatMap(({ receipts = [] }) => receipts);
  for (const [log, receipts] of groupBy(allReceipts, ({ log }) => log)) {
    keepReceipt(draft, { log, ids: receipts.flatMap(({ ids }) => ids) });
  }
}

const timeOf = ({ parts: [first] }: Batch): number => first?.time ?? 0;

/** Writes what pages left behind: `given`, and those in `rescued`. Says whether there was any. */
export async function recoverBatches(draft: Draft, given: readonly Batch[]): Promise<boolean> {
  const rescued = await draft.storage.read<Batch>('rescued');
  for (const batch of rescued) draft.changes.push({ store: 'rescued', remove: batchKey(batch) });
  const oldestFirst = [...rescued, ...given].sort((a, b) => timeOf(a) - timeOf(b));
  for (const [, batches] of groupBy(oldestFirst, ({ writer }) => writer)) {
    batches.sort((a, b) => a.number - b.number);
    appendBatches(draft, batches);
  }
  return oldestFirst.length > 0;
}

/** The weight of a batch's chunks. */
export function sizeOf({ parts }: Batch): number {
  return parts.reduce((size, { chunk }) => size + (chunk ? weightOf(chunk) : 0), 0);
}
