import type { StoredFile } from '../../protocol/schema.js';
import type { ShipSpec } from '../../protocol/shipping.js';
import { entriesOf, type Entry } from '../../record/chunk.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import { awaitsShipping } from '../files/cursor.js';
import { readRows, readSummaries } from '../files/rows.js';
import type { Storage } from '../storage/storage.js';

/** The log's entries before its cursors, newest first, from the rows that hold the session. */
async function* entriesBehind(
  storage: Storage,
  files: readonly StoredFile[],
  session: string,
): AsyncGenerator<Entry> {
  for (const { id, shipped, withheld = 0 } of [...files].reverse()) {
    const summaries = await readSummaries(storage, id, withheld);
    for (const { start, end, spans } of summaries.reverse()) {
      if (start >= shipped || !spans.some(([other]) => other === session)) continue;
      const [row] = await readRows(storage, { file: id, from: start }, 1);
      if (!row) continue;
      // The row may have been merged with earlier ones since its summary was read.
      const from = Math.max(0, Math.max(start, withheld) - row.start);
      const to = Math.max(0, Math.min(shipped, end) - row.start);
      yield* entriesOf(row.chunk).slice(from, to).reverse();
    }
  }
}

/** For `ship.context`: finds the unsent records that led up to one that is sent. */
export class FlightRecorder {
  readonly #storage: Storage;
  readonly #files: readonly StoredFile[];
  readonly #spec: ShipSpec;
  readonly #count: number;
  /** By session: the records passed over since the last one that was sent. */
  readonly #passed = new Map<string, Entry[]>();
  readonly #lookedBack = new Set<string>();

  constructor(storage: Storage, files: readonly StoredFile[], spec: ShipSpec) {
    this.#storage = storage;
    this.#files = files;
    this.#spec = spec;
    this.#count = spec.context ?? 0;
  }

  passOver(session: string, entry: Entry): void {
    const passed = this.#passed.get(session) ?? [];
    passed.push(entry);
    this.#passed.set(session, passed);
  }

  /** The session's last unsent records, oldest first. They are not given again. */
  async takeContext(session: string): Promise<Entry[]> {
    const recent = this.#passed.get(session) ?? [];
    const isEnough = this.#lookedBack.has(session) || recent.length >= this.#count;
    const earlier = isEnough ? [] : await this.#lookBack(session);
    this.#lookedBack.add(session);
    this.#passed.delete(session);
    return [...earlier, ...recent].slice(-this.#count);
  }

  /** Stops at the session's last sent record: what came before that went with it, or is too old. */
  async #lookBack(session: string): Promise<Entry[]> {
    const found: Entry[] = [];
    for await (const entry of entriesBehind(this.#storage, this.#files, session)) {
      const { source } = entry;
      if (source?.session !== session) continue;
      if (awaitsShipping(source, this.#spec) || found.length >= this.#count) break;
      if (source.logger !== NOTICE_LOGGER) found.push(entry);
    }
    return found.reverse();
  }
}
