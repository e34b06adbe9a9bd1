import type { RowSummary, ShipSpec } from '../../protocol/messages.js';
import type { StoredFile } from '../../protocol/schema.js';
import { entriesOf, type Entry, wireLine } from '../../record/chunk.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import { awaitsShipping } from '../files/log-writer.js';
import { readRows } from '../files/rows.js';
import { rowsFrom, type Storage } from '../storage/storage.js';

const ROWS_PER_READ = 3;
const SMALL_ROWS_PER_READ = 64;
/** Ends a pass over records of which few or none are sent. */
const MAX_SCANNED_ENTRIES = 50_000;

/** How far a shipment takes one file's cursor. */
export interface Advance {
  file: number;
  to: number;
  /** The positions of the records on the way that count in `unshipped`. */
  counted: number[];
}

/** The next records to send, in the wire format. */
export interface Shipment {
  lines: string[];
  advances: Advance[];
}

const isSent = ({ source }: Entry, { level = -Infinity }: ShipSpec): boolean =>
  !!source && (source.level.value >= level || source.logger === NOTICE_LOGGER);

/** A notice brings no context with it. */
const bringsContext = ({ source }: Entry, { level, context }: ShipSpec): boolean =>
  level !== undefined && !!context && awaitsShipping(source, level);

/**
 * The session's last records before the cursor that have not been sent. Looking back to its last
 * record that brought context is enough: whatever came before that went with it, or is too old.
 */
async function contextBefore(
  storage: Storage,
  files: readonly StoredFile[],
  session: string,
  spec: ShipSpec,
): Promise<Entry[]> {
  const found: Entry[] = [];
  for (const file of [...files].reverse()) {
    const summaries = await storage.read<RowSummary>('summaries', rowsFrom(file.id, 0));
    for (const { start, end, spans } of summaries.reverse()) {
      if (start >= file.shipped || !spans.some(([id]) => id === session)) continue;
      const [row] = await readRows(storage, file.id, start, 1);
      // The row may have been merged with earlier ones since its summary was read.
      const entries = row
        ? entriesOf(row.chunk).slice(
            Math.max(0, start - row.start),
            Math.max(0, Math.min(file.shipped, end) - row.start),
          )
        : [];
      for (const entry of entries.reverse()) {
        if (entry.source?.session !== session) continue;
        if (bringsContext(entry, spec) || found.length >= spec.context!) return found.reverse();
        if (!isSent(entry, spec)) found.push(entry);
      }
    }
  }
  return found.reverse();
}

/** Reads on from the cursors of a log's `files`, until about `maxChars` are gathered. */
export async function gatherShipment(
  storage: Storage,
  files: readonly StoredFile[],
  spec: ShipSpec,
  maxChars: number,
): Promise<Shipment> {
  const shipment: Shipment = { lines: [], advances: [] };
  /** By session: the records passed over since the last one that was sent. */
  const passed = new Map<string, Entry[]>();
  const lookedBack = new Set<string>();
  let chars = 0;
  let scanned = 0;

  const send = (entry: Entry): void => {
    const line = wireLine(entry);
    shipment.lines.push(line);
    chars += line.length;
  };

  async function sendContext(session: string): Promise<void> {
    const recent = passed.get(session) ?? [];
    const isEnough = lookedBack.has(session) || recent.length >= spec.context!;
    const earlier = isEnough ? [] : await contextBefore(storage, files, session, spec);
    [...earlier, ...recent].slice(-spec.context!).forEach(send);
    lookedBack.add(session);
    passed.delete(session);
  }

  for (const file of files) {
    if (file.shipped >= file.end) continue;
    const advance: Advance = { file: file.id, to: file.shipped, counted: [] };
    shipment.advances.push(advance);
    while (advance.to < file.end) {
      const limit = advance.to < file.looseFrom ? ROWS_PER_READ : SMALL_ROWS_PER_READ;
      const rows = await readRows(storage, file.id, advance.to, limit);
      if (!rows.length) advance.to = file.end;
      for (const { start, chunk } of rows) {
        advance.to = Math.max(advance.to, start);
        for (const entry of entriesOf(chunk).slice(advance.to - start)) {
          const isFull = chars > 0 && chars + entry.text.length > maxChars;
          if (isFull || ++scanned > MAX_SCANNED_ENTRIES) return shipment;
          const session = entry.source?.session;
          if (bringsContext(entry, spec)) await sendContext(session!);
          if (isSent(entry, spec)) send(entry);
          else if (session && spec.context)
            (passed.get(session) ?? passed.set(session, []).get(session)!).push(entry);
          if (awaitsShipping(entry.source, spec.level)) advance.counted.push(advance.to);
          advance.to++;
        }
      }
    }
  }
  return shipment;
}
