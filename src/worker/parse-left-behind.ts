import { attempt } from '../platform/attempt.js';
import type { Batch, LeftBehind } from '../protocol/messages.js';

/** The batches in what a page found in localStorage, and the keys that it may remove afterwards. */
export function parseLeftBehind(found: LeftBehind[]): { batches: Batch[]; spentKeys: string[] } {
  const batches: Batch[] = [];
  const spentKeys: string[] = [];
  for (const { key, json } of found) {
    const batch: Batch | undefined = attempt(() => JSON.parse(json));
    // A later release's batch stays for that release. A damaged one will never be of use.
    if (batch && batch.format > 1) continue;
    if (batch?.format === 1 && batch.parts) batches.push(batch);
    spentKeys.push(key);
  }
  return { batches, spentKeys };
}
