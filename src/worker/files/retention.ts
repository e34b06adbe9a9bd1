import type { RowSummary } from '../../protocol/messages.js';
import type { StoredFile } from '../../protocol/schema.js';
import { entriesOf, type Entry } from '../../record/chunk.js';
import type { Catalog } from '../storage/catalog.js';
import type { Draft, RecordDrops } from '../storage/draft.js';
import { cutBefore, deduct, Losses } from './losses.js';
import { putRow, readRows, readSummaries } from './rows.js';

/** Records go up to this much early, so that a busy log isn't cut again with every commit. */
const EARLY_MS = 600_000;
/** A page whose clock is further off than this has fake timers, and its records no true age. */
const MAX_CLOCK_SKEW_MS = 86_400_000;

/** Stands in for a deleted record, so that the later entries keep their positions. */
const BLANK: Entry = { source: undefined, sequence: 0, time: 0, text: '' };

const oldestIn = ({ spans }: RowSummary): number =>
  Math.min(...spans.map(([, firstTime]) => firstTime));

/** Deletes the row's records from before `time`, and gives what is left of it. */
async function blankOut(
  draft: Draft,
  file: StoredFile,
  { start }: RowSummary,
  time: number,
): Promise<Entry[]> {
  const [row] = await readRows(draft.storage, { file: file.id, from: start }, 1);
  return (row ? entriesOf(row.chunk) : []).map((entry, index) => {
    if (!entry.source || entry.time >= time) return entry;
    deduct(draft, file, entry, start + index);
    return BLANK;
  });
}

/** Looks at every row: a batch that a closed page left may lie after newer ones. */
async function expireRecords(draft: Draft, file: StoredFile, time: number): Promise<void> {
  const { records } = draft.edit(file);
  let oldest = Date.now();
  for (const summary of await readSummaries(draft.storage, file.id)) {
    if (oldestIn(summary) >= time) {
      oldest = Math.min(oldest, oldestIn(summary));
      continue;
    }
    const { size } = file;
    const entries = await blankOut(draft, file, summary, time);
    if (summary.start <= file.start && entries.every(({ text }) => !text)) {
      cutBefore(draft, file, summary.end);
    } else {
      const left = putRow(draft, { ...summary, size: summary.size - (size - file.size) }, entries);
      oldest = Math.min(oldest, oldestIn(left));
    }
  }
  file.oldest = oldest;
  if (records && !file.records) draft.removeFile(file);
}

/** Keeps `storage.maxAgeDays`. Only records that were still to be shipped count as lost. */
export class Retention {
  /** Until a page says otherwise, an engine only reads, and applies no limit of its own. */
  maxAgeMs = Infinity;
  readonly #recordDrops: RecordDrops;
  #isPageClockTrue = false;

  constructor(recordDrops: RecordDrops) {
    this.#recordDrops = recordDrops;
  }

  notePageTime(time: number | undefined): void {
    if (time === undefined) return;
    this.#isPageClockTrue = Math.abs(time - Date.now()) < MAX_CLOCK_SKEW_MS;
  }

  /** Expires records if the catalog, as last seen, has any that are too old. */
  async keep(catalog: Catalog): Promise<void> {
    const files = [...(catalog.latest?.files.values() ?? [])];
    const isDue = files.some((file) => this.#isIdle(file) || this.#hasOld(file));
    if (isDue) await catalog.changeFresh((draft) => this.expire(draft));
  }

  async expire(draft: Draft): Promise<void> {
    const losses = new Losses();
    for (const file of draft.files.values()) {
      const { unshipped, owed } = file;
      if (this.#isIdle(file)) {
        losses.add(file, owed ? unshipped : 0);
        draft.removeFile(file);
      } else if (this.#hasOld(file)) {
        await expireRecords(draft, file, this.#cutOff() + EARLY_MS);
        losses.add(file, owed ? unshipped - file.unshipped : 0);
      }
    }
    losses.record(draft, 'expired', this.#recordDrops);
  }

  #cutOff(): number {
    return Date.now() - this.maxAgeMs;
  }

  #isIdle({ touched }: StoredFile): boolean {
    return touched < this.#cutOff();
  }

  /** A file that 0.1 stored has no `oldest`, and is looked through once. */
  #hasOld({ oldest = 0 }: StoredFile): boolean {
    return this.#isPageClockTrue && oldest < this.#cutOff();
  }
}
