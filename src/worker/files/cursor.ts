// There is no queue beside the files: each has a cursor, and what lies past it waits to be shipped.
import type { StoredFile } from '../../protocol/schema.js';
import { isSelected, type Receipt, type ShipSpec } from '../../protocol/shipping.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import type { Source } from '../../record/source.js';
import type { Draft } from '../storage/draft.js';

/** Past this many the oldest go, and their records are sent once more. */
const MAX_RECEIPTS = 20;
/** A receipt can come before its records, which a closed page may have left for the next one. */
const RECEIPT_GRACE_MS = 60_000;

/** How far a shipment takes one file's cursor. */
export interface Advance {
  file: number;
  to: number;
  /** The positions of the records on the way that count in `unshipped`. */
  counted: number[];
}

export const hasBacklog = (file: StoredFile): boolean => file.shipped < file.end;

/** Whether a record counts in `unshipped`. */
export function awaitsShipping(source: Source | undefined, spec: ShipSpec | undefined): boolean {
  return !!source && source.logger !== NOTICE_LOGGER && isSelected(source, spec);
}

/** Another tab may have moved the cursor some or all of the way already. */
export function advanceCursor(draft: Draft, { file: id, to, counted }: Advance): void {
  const file = draft.files.get(id);
  if (!file || file.shipped >= to) return;
  const passed = counted.filter((position) => position >= file.shipped).length;
  draft.edit(file).shipped = to;
  file.unshipped = hasBacklog(file) ? Math.max(0, file.unshipped - passed) : 0;
  if (file.state === 'retired' && !hasBacklog(file)) draft.removeFile(file);
}

/** Keeps all that the file holds now from ever being sent. */
export function withhold(draft: Draft, file: StoredFile): void {
  draft.edit(file).withheld = file.end;
  advanceCursor(draft, { file: file.id, to: file.end, counted: [] });
}

export function keepReceipt(draft: Draft, receipt: Receipt): void {
  if (!receipt.ids.length || draft.consent !== 'ship') return;
  const { receipts = [] } = draft.head;
  const kept = [...receipts, { ...receipt, time: Date.now() }];
  draft.edit(draft.head).receipts = kept.slice(-MAX_RECEIPTS);
}

/** The records past the log's cursors that need not be sent. */
export function acknowledgedIds({ head }: Draft, log: string): Set<string> {
  return new Set(head.receipts?.flatMap((receipt) => (receipt.log === log ? receipt.ids : [])));
}

/** Drops the receipts that have nothing left to spare the log. */
export function dropSpentReceipts(draft: Draft, log: string): void {
  const { head } = draft;
  if (!head.receipts?.length || draft.filesOf(log).some(hasBacklog)) return;
  const spentBefore = Date.now() - RECEIPT_GRACE_MS;
  const kept = head.receipts.filter((receipt) => receipt.log !== log || receipt.time > spentBefore);
  draft.edit(head).receipts = kept;
}
