import type { Batch } from '../../protocol/messages.js';
import { weightOf } from '../../record/chunk.js';
import type { Draft } from '../storage/draft.js';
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
  writers.set(writer, { through, beyond: beyond.filter((other) => other > through) });
  if (writers.size > MAX_WRITERS) writers.delete(writers.keys().next().value!);
  return true;
}

/** Writes the batches that the store doesn't hold yet. */
export function appendBatches(draft: Draft, batches: readonly Batch[]): void {
  for (const batch of batches) {
    if (admit(draft, batch)) for (const part of batch.parts) writePart(draft, part);
  }
}

/** Writes what pages left behind: `given`, and the batches in the `rescued` store. Says if there was any. */
export async function recoverBatches(draft: Draft, given: readonly Batch[]): Promise<boolean> {
  const rescued = await draft.storage.read<Batch>('rescued');
  for (const { writer, number } of rescued)
    draft.changes.push({ store: 'rescued', remove: `${writer}:${number}` });
  const byWriter = new Map<string, Batch[]>();
  const oldestFirst = [...rescued, ...given].sort(
    (a, b) => (a.parts[0]?.time ?? 0) - (b.parts[0]?.time ?? 0),
  );
  for (const batch of oldestFirst)
    byWriter.set(batch.writer, [...(byWriter.get(batch.writer) ?? []), batch]);
  for (const batches of byWriter.values())
    appendBatches(
      draft,
      batches.sort((a, b) => a.number - b.number),
    );
  return byWriter.size > 0;
}

/** The weight of a batch's chunks. */
export function sizeOf({ parts }: Batch): number {
  return parts.reduce((size, { chunk }) => size + (chunk ? weightOf(chunk) : 0), 0);
}
