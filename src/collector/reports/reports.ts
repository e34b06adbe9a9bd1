import type { Subject, UploadRow } from '../../protocol/collector-api.js';
import { recordTest } from '../../reading/query/conditions.js';
import type { LogRecord } from '../../record/record.js';
import { endsWithin } from '../ends-within.js';
import { parseStoredLines } from '../entry.js';
import { isAbout } from '../journal/subject.js';
import { Refusal } from '../refusal.js';
import type { Search } from '../search/archive.js';
import { serial } from '../serial.js';
import type { Shelf } from '../shelf.js';
import { uploadedLines } from './uploaded-lines.js';

/** A reference is read out over the phone, where O passes for 0, and I and L for 1. */
const plainReference = (reference: string): string =>
  reference.toUpperCase().replace(/[\s-]/g, '').replaceAll('O', '0').replace(/[IL]/g, '1');

/** A report as a record, so that a search means the same for both. */
function asRecord({
  id,
  time,
  session = '',
  note = '',
  reference,
  app,
  mdc,
}: UploadRow): LogRecord {
  return { id, time, level: 'INFO', logger: '', session, message: note, ndc: reference, app, mdc };
}

async function holdsRecordOf(subject: Subject, zip: Buffer): Promise<boolean> {
  try {
    for await (const lines of uploadedLines(zip)) {
      const { entries } = parseStoredLines(lines);
      if (entries.some(({ line }) => isAbout(subject, JSON.parse(line) as LogRecord))) return true;
    }
  } catch {
    // It was whole when it came. Of a zip that was damaged since, only the row can be judged.
  }
  return false;
}

/** How much of `maxUploadsTotal` is used. `full` means that the last report found no room. */
export interface ReportRoom {
  usedBytes: number;
  maxBytes: number;
  state: 'ok' | 'low' | 'full';
}

const LOW_SHARE = 0.8;
/** `/health` is asked often, and must answer while the database doesn't. */
const RECOUNT_MS = 10_000;
const RECOUNT_WAIT_MS = 500;

/** The zips that users have sent. */
export class Reports {
  /** One change at a time, so that the total holds. */
  private readonly inTurn = serial();
  private usedBytes = 0;
  private countedAt = -Infinity;
  private refusedBytes = 0;

  constructor(
    private readonly shelf: Shelf<UploadRow>,
    private readonly maxTotalBytes: number,
  ) {}

  /** Newest first. */
  async find(search: Search, reference?: string): Promise<UploadRow[]> {
    const passes = recordTest({ ...search, level: undefined, loggers: [] });
    const wanted = reference && plainReference(reference);
    return (await this.shelf.list())
      .filter((row) => !wanted || plainReference(row.reference ?? '') === wanted)
      .filter((row) => passes(asRecord(row)))
      .sort((one, other) => other.time.localeCompare(one.time) || one.id.localeCompare(other.id));
  }

  read(id: string): Promise<Buffer | undefined> {
    return this.shelf.read(id);
  }

  async room(): Promise<ReportRoom> {
    if (performance.now() - this.countedAt > RECOUNT_MS) {
      this.countedAt = performance.now();
      await endsWithin(RECOUNT_WAIT_MS, Promise.allSettled([this.listAndCount()]));
    }
    const { usedBytes, maxTotalBytes: maxBytes } = this;
    const isFull = usedBytes + this.refusedBytes > maxBytes;
    const isLow = usedBytes >= maxBytes * LOW_SHARE;
    return { usedBytes, maxBytes, state: isFull ? 'full' : isLow ? 'low' : 'ok' };
  }

  /** Resolves with false for one that is held already. */
  save(row: UploadRow, zip: Buffer): Promise<boolean> {
    return this.inTurn(async () => {
      const rows = await this.listAndCount();
      if (rows.some(({ id }) => id === row.id)) return false;
      const fits = this.usedBytes + zip.length <= this.maxTotalBytes;
      this.refusedBytes = fits ? 0 : zip.length;
      if (!fits) throw new Refusal(507, "the collector's room for uploads is used up");
      await this.shelf.put(row, zip);
      this.countedAt = -Infinity;
      return true;
    });
  }

  /** Removes each zip that holds a record of the subject, or is from one of its sessions and names nobody else. */
  erase(subject: Subject, sessions: ReadonlySet<string>): Promise<number> {
    return this.removeWhere(async (row) => {
      const record = asRecord(row);
      const namesSomeone = Object.keys(subject.mdc ?? {}).some(
        (key) => row.mdc?.[key] !== undefined,
      );
      if (isAbout(subject, record) || (sessions.has(record.session) && !namesSomeone)) return true;
      const zip = await this.shelf.read(row.id);
      return zip !== undefined && holdsRecordOf(subject, zip);
    });
  }

  /** Removes those that arrived before that time. */
  expire(before: number): Promise<number> {
    return this.removeWhere(async ({ time }) => Date.parse(time) < before);
  }

  private async listAndCount(): Promise<UploadRow[]> {
    const rows = await this.shelf.list();
    this.usedBytes = rows.reduce((sum, { size }) => sum + size, 0);
    return rows;
  }

  private async removeWhere(isGone: (row: UploadRow) => Promise<boolean>): Promise<number> {
    const ids: string[] = [];
    for (const row of await this.shelf.list()) if (await isGone(row)) ids.push(row.id);
    if (ids.length) await this.inTurn(() => this.shelf.remove(ids));
    this.countedAt = -Infinity;
    return ids.length;
  }
}
