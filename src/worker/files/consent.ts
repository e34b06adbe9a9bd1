import type { ConsentChoice } from '../../protocol/shipping.js';
import type { Draft } from '../storage/draft.js';
import { withhold } from './cursor.js';

/** Deletes every record, shipped or not. */
export function eraseAll(draft: Draft): void {
  for (const file of draft.files.values()) draft.removeFile(file);
  for (const log of draft.logs.values()) draft.removeLog(log);
  draft.changes.push({ store: 'rescued', clear: true });
  Object.assign(draft.edit(draft.head), { drops: {}, receipts: [], sessionCounts: new Map() });
}

/** Takes the choice over, unless the store knows a later one. */
export function applyChoice(draft: Draft, choice: ConsentChoice): void {
  if (choice.time <= (draft.head.choice?.time ?? -1)) return;
  const before = draft.consent;
  draft.edit(draft.head).choice = choice;
  if (choice.consent === 'none') {
    eraseAll(draft);
  } else if (choice.consent !== before) {
    for (const file of draft.files.values()) withhold(draft, file);
  }
}
