import { idOf } from '../../protocol/receipt.js';
import type { StoredFile } from '../../protocol/schema.js';
import type { ShipSpec } from '../../protocol/shipping.js';
import { entriesOf, type Entry, wireLine } from '../../record/chunk.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import { acknowledgedIds, type Advance, awaitsShipping, hasBacklog } from '../files/cursor.js';
import { isShippedNotice } from '../files/notices.js';
import { readRows } from '../files/rows.js';
import type { Draft } from '../storage/draft.js';
import type { Storage } from '../storage/storage.js';
import { FlightRecorder } from './flight-recorder.js';

const ROWS_PER_READ = 3;
const SMALL_ROWS_PER_READ = 64;
/** Ends a pass over records of which few or none are sent. */
const MAX_SCANNED_ENTRIES = 50_000;
/** How far from a file's end its newest waiting record is looked for. */
const TAIL_ENTRIES = 100;

/** What waits in one log, as of one moment. It is read while the catalog goes on changing. */
export interface Backlog {
  storage: Storage;
  files: StoredFile[];
  spec: ShipSpec;
  acknowledged: Set<string>;
}

/** The next records to send, in the wire format, and where they take the cursors. */
export interface Shipment {
  lines: string[];
  advances: Advance[];
  /** It reaches the end of the backlog. */
  isLast: boolean;
}

export function backlogOf(draft: Draft, log: string, spec: ShipSpec): Backlog {
  const files = draft.filesOf(log).map((file) => ({ ...file }));
  return { storage: draft.storage, files, spec, acknowledged: acknowledgedIds(draft, log) };
}

/** The file's entries past the cursor, a row at a time, each row with the position of its first. */
async function* waitingRows(
  storage: Storage,
  file: StoredFile,
): AsyncGenerator<{ start: number; entries: Entry[] }> {
  let from = file.shipped;
  while (from < file.end) {
    const limit = from < file.looseFrom ? ROWS_PER_READ : SMALL_ROWS_PER_READ;
    const rows = await readRows(storage, { file: file.id, from }, limit);
    if (!rows.length) return;
    for (const row of rows) {
      const start = Math.max(from, row.start);
      const entries = entriesOf(row.chunk).slice(start - row.start);
      yield { start, entries };
      from = start + entries.length;
    }
  }
}

/** Reads on from the cursors, until about `maxChars` are gathered. */
export async function nextShipment(backlog: Backlog, maxChars: number): Promise<Shipment> {
  const { storage, files, spec, acknowledged } = backlog;
  const shipment: Shipment = { lines: [], advances: [], isLast: false };
  const recorder = spec.context ? new FlightRecorder(storage, files, spec) : undefined;
  let chars = 0;
  let scanned = 0;

  function add(entry: Entry): void {
    const line = wireLine(entry);
    if (acknowledged.size && acknowledged.has(idOf(line))) return;
    shipment.lines.push(line);
    chars += line.length;
  }

  for (const file of files.filter(hasBacklog)) {
    const advance: Advance = { file: file.id, to: file.shipped, counted: [] };
    shipment.advances.push(advance);
    for await (const { start, entries } of waitingRows(storage, file)) {
      advance.to = start;
      for (const entry of entries) {
        const { source, text } = entry;
        const isFull = chars > 0 && chars + text.length > maxChars;
        if (isFull || scanned >= MAX_SCANNED_ENTRIES) return shipment;
        if (source?.logger === NOTICE_LOGGER) {
          if (isShippedNotice(source)) add(entry);
        } else if (source && awaitsShipping(source, spec)) {
          if (recorder) (await recorder.takeContext(source.session)).forEach(add);
          add(entry);
          advance.counted.push(advance.to);
        } else if (source) {
          recorder?.passOver(source.session, entry);
        }
        advance.to++;
        scanned++;
      }
    }
    // Rows that another tab has deleted are passed too.
    advance.to = Math.max(advance.to, file.end);
  }
  return { ...shipment, isLast: true };
}

export async function newestLine(backlog: Backlog): Promise<string | undefined> {
  const files = backlog.files.map((file) => ({
    ...file,
    shipped: Math.max(file.shipped, file.end - TAIL_ENTRIES),
  }));
  const spec = { ...backlog.spec, context: 0 };
  const { lines } = await nextShipment({ ...backlog, files, spec }, Infinity);
  return lines.at(-1);
}
