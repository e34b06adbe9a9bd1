import type { UploadRow } from '../../protocol/collector-api.js';
import type { LogRecord } from '../../record/record.js';
import type { BackEnd } from '../back-end.js';
import { endsWithin } from '../ends-within.js';
import { parseStoredLines } from '../entry.js';
import { userOf } from '../../reading/users.js';
import { type ErasedSubject, isAbout } from '../journal/subject.js';
import { Refusal } from '../refusal.js';
import { serial } from '../serial.js';
import { type BlobStore, StoreDenied } from '../blob-store.js';
import { versionedStore } from '../versioned-store.js';
import { type Erased, ErasedReports } from './erased-reports.js';
import { uploadedLines } from './uploaded-lines.js';

async function holdsRecordOf(subject: ErasedSubject, zip: Buffer | undefined): Promise<boolean> {
  if (!zip) return false;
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
  private readonly erasures: ErasedReports;

  constructor(
    private readonly zips: BlobStore<UploadRow>,
    private readonly maxTotalBytes: number,
    backEnd: Pick<BackEnd, 'store'>,
  ) {
    this.erasures = new ErasedReports(versionedStore(backEnd, 'erased-reports'));
  }

  list(): Promise<UploadRow[]> {
    return this.zips.list();
  }

  read(id: string): Promise<Buffer | undefined> {
    return this.zips.read(id);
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
      await this.zips.put(row, zip);
      this.countedAt = -Infinity;
      return true;
    });
  }

  /** What earlier erasures took. A login that may not read them can't have erased. */
  async erased(): Promise<Erased | undefined> {
    return this.erasures.read().catch((error: unknown) => {
      if (!(error instanceof StoreDenied)) throw error;
      return undefined;
    });
  }

  /** Removes each zip that holds a record of the subject, or is from one of its sessions and names nobody else. */
  async erase(subject: ErasedSubject, sessions: ReadonlySet<string>): Promise<number> {
    const gone: UploadRow[] = [];
    for (const row of await this.zips.list()) {
      const { session = '', mdc } = row;
      const namesSomeone =
        userOf(mdc) !== undefined ||
        Object.keys(subject.mdc ?? {}).some((key) => mdc?.[key] !== undefined);
      const isTheirs =
        isAbout(subject, { session, mdc }) || (sessions.has(session) && !namesSomeone);
      if (isTheirs || (await holdsRecordOf(subject, await this.zips.read(row.id)))) gone.push(row);
    }
    // Noted first, so that a kill can't leave a report gone and free to return. On a full disk they still go.
    try {
      await this.erasures.add(subject, gone);
    } finally {
      await this.remove(gone);
    }
    return gone.length;
  }

  /** Removes those that arrived before that time. */
  async expire(before: number): Promise<number> {
    const old = (await this.zips.list()).filter(({ time }) => Date.parse(time) < before);
    await this.remove(old);
    return old.length;
  }

  private async listAndCount(): Promise<UploadRow[]> {
    const rows = await this.zips.list();
    this.usedBytes = rows.reduce((sum, { size }) => sum + size, 0);
    return rows;
  }

  private async remove(rows: readonly UploadRow[]): Promise<void> {
    if (rows.length) await this.inTurn(() => this.zips.remove(rows.map(({ id }) => id)));
    this.countedAt = -Infinity;
  }
}
